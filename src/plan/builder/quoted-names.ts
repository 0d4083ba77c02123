import type { LiteralNode } from './expr-node.js';
import type { Scope } from './scope.js';

/** A step may bind an expression several times. */
const warned = new WeakSet<LiteralNode>();

/** In `f.lower('country')` the string is a literal, though it reads as the column. */
export function warnOfColumnName(node: LiteralNode, { fields, binder }: Scope): void {
  const text = node.value;
  if (warned.has(node) || !fields.some(({ name }) => name === text)) return;
  warned.add(node);
  binder.context.warn?.(
    `The operand '${text}' is text, not the column of that name. Write col('${text}') for the column, or lit('${text}') for the text.`,
  );
}
