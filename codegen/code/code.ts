import { QueryError } from '../../src/runtime/errors.js';
import * as runtime from '../../src/runtime/index.js';

/** A piece of JavaScript source. Only this folder makes one from text, so all other text gets escaped. */
export class Code {
  declare readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** A function exported from `src/runtime/index.ts`. */
export type Helper = (...args: never[]) => unknown;

/** Source, a runtime helper, or data: a primitive, bytes, or an array or plain object of any of these. */
export type Part = Code | Helper | null | undefined | boolean | number | bigint | string | object;

let helperNames: Map<unknown, string> | undefined;

/** A helper's name stands between two of these until the module is put together. No escaped text holds one. */
export const HELPER_MARK = '\u0001';

/**
 * Makes source. A `Code` goes in as it is, a runtime helper by its name, and anything else as a literal.
 * By convention every expression is safe as an operand: write js`(${a} + ${b})`, with the parentheses.
 */
export function js(strings: TemplateStringsArray, ...parts: readonly Part[]): Code {
  let text = strings[0];
  for (let index = 0; index < parts.length; index++) {
    const part = parts[index];
    text += (part instanceof Code ? part.text : sourceOf(part)) + strings[index + 1];
  }
  return new Code(text);
}

const COMMA = /* @__PURE__ */ new Code(', ');

/** The parts one after another, with commas between them unless `separator` says otherwise. */
export function join(parts: readonly Part[], separator: Code = COMMA): Code {
  let text = parts.length > 0 ? sourceOf(parts[0]) : '';
  for (let index = 1; index < parts.length; index++) text += separator.text + sourceOf(parts[index]);
  return new Code(text);
}

/** `.name` or `["name"]`. */
export function member(name: string): Code {
  return new Code(/^[A-Za-z_]\w*$/.test(name) ? `.${name}` : `[${quote(name)}]`);
}

/** The key of an object literal. A computed `__proto__` is an ordinary property. */
export function propertyKey(name: string): Code {
  if (name === '__proto__') return new Code('["__proto__"]');
  return new Code(/^[A-Za-z_]\w*$/.test(name) ? name : quote(name));
}

/** A line comment that no text can leave, nor turn into a directive for a tool. */
export function comment(text: string): Code {
  return new Code(`// ${text.replace(/[^ -~]|[@#]|<(?=[/!])/g, '?')}`);
}

function quote(text: string): string {
  const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(text).replace(/[\u2028\u2029<]/g, escapeUnit);
}

function sourceOf(part: Part): string {
  switch (typeof part) {
    case 'string':
      return quote(part);
    case 'number':
      return Object.is(part, -0) ? '(-0)' : part < 0 ? `(${part})` : String(part);
    case 'bigint':
      return part < 0n ? `(${part}n)` : `${part}n`;
    case 'function':
      return HELPER_MARK + helperName(part) + HELPER_MARK;
    case 'object':
      return part === null ? 'null' : objectSource(part);
    default:
      return String(part);
  }
}

function objectSource(part: object): string {
  if (part instanceof Code) return part.text;
  if (part instanceof Uint8Array) return `new Uint8Array([${part.join(', ')}])`;
  if (Array.isArray(part)) return `[${part.map(sourceOf).join(', ')}]`;
  const properties = Object.entries(part).map(([name, value]) => `${propertyKey(name).text}: ${sourceOf(value)}`);
  return `{ ${properties.join(', ')} }`;
}

function helperName(helper: unknown): string {
  helperNames ??= new Map(Object.entries(runtime).map(([name, value]) => [value, name]));
  const name = helperNames.get(helper);
  if (name === undefined) throw new QueryError('INTERNAL', `${(helper as Helper).name} is not exported by the runtime`);
  return name;
}
