// Users' text enters Spark's SQL only through this file.

/** Spark cannot compute this as we do. The message completes "… is computed here, because". */
export class Unsendable extends Error {}

export function refuse(reason: string): never {
  throw new Unsendable(reason);
}

export function unlessRefused<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof Unsendable) return undefined;
    throw error;
  }
}

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Spark reads backslashes as escapes, and replaces `${name}` anywhere in a query before it parses it. */
export const quoteText = (text: string): string => `'${text.replace(/[\\'\p{Cc}]|\$(?=\{)/gu, escaped)}'`;

const backquoted = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

/** A column in the text of a schema, where nothing is substituted. */
export const fieldText = (name: string, type: string): string => `${backquoted(name)} ${type}`;

/** Backquotes have no escapes, so a name with `${` is spelled as a string. */
const unsubstituted = (name: string): string => (name.includes('${') ? `IDENTIFIER(${quoteText(name)})` : name);

export const quoteName = (...parts: readonly string[]): string => unsubstituted(parts.map(backquoted).join('.'));
export const columnOf = (alias: string, name: string): string => unsubstituted(`${alias}.${backquoted(name)}`);

export const cast = (text: string, type: string, lenient = false): string =>
  `${lenient ? 'TRY_' : ''}CAST(${text} AS ${type})`;

export const raise = (message: string): string => `raise_error(${quoteText(message)})`;

/** Spark finds repeated expressions itself, so only the length of the text speaks against writing one twice. */
const MOST_REPEATED = 400;

/** Lets `body` write its operands several times, without nested calls making the text grow exponentially. */
export function sharing(operands: readonly string[], body: (...operands: string[]) => string): string {
  if (operands.every(({ length }) => length <= MOST_REPEATED)) return body(...operands);
  const fields = operands.map((operand, index) => `'v${index}', ${operand}`).join(', ');
  return `transform(array(named_struct(${fields})), shared -> ${body(...operands.map((_, index) => `shared.v${index}`))})[0]`;
}
