import { fail } from '../runtime/errors.js';
import { parameterOffsets } from '../sql/index.js';
import { requireText } from './arguments.js';
import { SqlFragment, type SqlText } from './sql-template.js';

const isDoubtful = (piece: string): boolean => /['`$?]|--|\/\*/.test(piece) || piece.split('"').length % 2 === 0;

/** Refuses a value in quotes or in a comment, and a parameter in the text, which would take another's value. */
function checkPlaces(fragment: SqlFragment): void {
  // Reading the text would cost more than running a small query.
  if (!fragment.pieces.some(isDoubtful)) return;
  const { text, offsets } = fragment.layOut();
  const found = parameterOffsets(text);
  const index = offsets.findIndex((offset, position) => offset !== found[position]);
  const stray = found[index < 0 ? offsets.length : index];
  const near = (offset: number): string => text.slice(Math.max(offset - 20, 0), offset + 20).trim();
  if (index >= 0 && !(stray < offsets[index])) {
    fail('SYNTAX', `A value of a template cannot stand within quotes or a comment: ${near(offsets[index])}`);
  }
  if (stray !== undefined) fail('SYNTAX', `A template takes its values only through \${...}: ${near(stray)}`);
}

/** A template brings its own values, so the options may follow it at once. */
export function readCall<Options extends object>(
  statement: SqlText,
  parameters: unknown,
  options: Options | undefined,
): { text: string; parameters: unknown; options: Options } {
  if (!(statement instanceof SqlFragment)) {
    return {
      text: requireText('The SQL', statement),
      parameters,
      options: options === undefined ? ({} as Options) : options,
    };
  }
  if (Array.isArray(parameters) || (parameters !== undefined && options !== undefined)) {
    fail('PLAN', 'A template holds its own values, and takes no parameters beside them');
  }
  const { text, values } = statement;
  checkPlaces(statement);
  return { text, parameters: values, options: (options ?? parameters ?? {}) as Options };
}
