import { Code, js } from './code.js';
import { isAtom, type Names } from './names.js';

/** Deeper blocks are not indented further, so that source stays linear in size. */
const DEEPEST_INDENT = 24;

function indented({ text }: Code, depth: number): string {
  const margin = '  '.repeat(Math.min(depth, DEEPEST_INDENT));
  return margin + (text.includes('\n') ? text.replaceAll('\n', `\n${margin}`) : text);
}

/** Writes the statements of one function, and remembers which values are in scope. */
export class Writer {
  readonly names: Names;
  readonly #prologue: string[] = [];
  readonly #lines: string[] = [];
  readonly #epilogue: string[] = [];
  readonly #locals = new Map<unknown, unknown>();
  readonly #known = new Map<unknown, unknown>();
  /** The keys of `known`, in the order in which they came into scope. */
  readonly #scope: unknown[] = [];
  #depth = 1;

  constructor(names: Names) {
    this.names = names;
  }

  line(statement: Code): void {
    if (statement.text !== '') this.#lines.push(indented(statement, this.#depth));
  }

  /** Keeps a place for a statement that can only be written later. */
  reserve(): (statement: Code) => void {
    const [place, depth] = [this.#lines.push('') - 1, this.#depth];
    return (statement) => {
      this.#lines[place] = indented(statement, depth);
    };
  }

  /** The same for statements that are written through this writer. They must use no value that code in between has named. */
  later(): (body: () => void) => void {
    const [place, depth] = [this.#lines.push('') - 1, this.#depth];
    return (body) => {
      const [first, outer, current] = [this.#lines.length, this.#scope.length, this.#depth];
      this.#depth = depth;
      body();
      this.#depth = current;
      for (const key of this.#scope.splice(outer)) this.#known.delete(key);
      this.#lines[place] = [this.#lines[place], ...this.#lines.splice(first)].filter((line) => line !== '').join('\n');
    };
  }

  block<T>(head: Code, body: () => T, tail: Code = js``): T {
    this.line(js`${head} {`);
    const outer = this.#scope.length;
    this.#depth++;
    const result = body();
    this.#depth--;
    for (const key of this.#scope.splice(outer)) this.#known.delete(key);
    this.line(js`}${tail}`);
    return result;
  }

  when<T>(condition: Code, body: () => T): T {
    return this.block(js`if ${parenthesized(condition)}`, body);
  }

  constant(hint: string, value: Code): Code {
    const name = this.names.fresh(hint);
    this.line(js`const ${name} = ${bare(value)};`);
    return name;
  }

  variable(hint: string, value: Code): Code {
    const name = this.names.fresh(hint);
    this.line(js`let ${name} = ${bare(value)};`);
    return name;
  }

  /** Names a value that depends only on constants in scope. The same code is evaluated once in a scope. */
  bind(hint: string, value: Code): Code {
    return isAtom(value) ? value : this.once(value.text, () => this.constant(hint, value));
  }

  /** Gives what `compute` gave for this key earlier in an enclosing scope, if it did. */
  once<T>(key: unknown, compute: () => T): T {
    if (this.#known.has(key)) return this.#known.get(key) as T;
    const result = compute();
    this.#known.set(key, result);
    this.#scope.push(key);
    return result;
  }

  /** Like `once`, for what is set up at the top of the function and so is in scope everywhere. */
  oncePerCall<T>(key: unknown, compute: () => T): T {
    if (!this.#locals.has(key)) this.#locals.set(key, compute());
    return this.#locals.get(key) as T;
  }

  /** Reads something that does not change during a call into a constant at the top, outside all loops. */
  local(hint: string, value: Code): Code {
    return this.oncePerCall(value.text, () => {
      const name = this.names.fresh(hint);
      this.atStart(js`const ${name} = ${bare(value)};`);
      return name;
    });
  }

  /** A variable that is declared at the top of the function. */
  localVariable(hint: string, value: Code): Code {
    const name = this.names.fresh(hint);
    this.atStart(js`let ${name} = ${value};`);
    return name;
  }

  atStart(statement: Code): void {
    this.#prologue.push(indented(statement, 1));
  }

  atEnd(statement: Code): void {
    this.#epilogue.push(indented(statement, 1));
  }

  render(head: Code): Code {
    const lines = [...this.#prologue, ...this.#lines, ...this.#epilogue].filter((line) => line !== '');
    return new Code([`${head.text} {`, ...lines, '}'].join('\n'));
  }
}

/** Whether the first parenthesis closes at the very end. Code with a string in it is left alone. */
function isWrapped({ text }: Code): boolean {
  if (text[0] !== '(' || /["'`/]/.test(text)) return false;
  for (let index = 0, depth = 0; index < text.length; index++) {
    if (text[index] === '(') depth++;
    else if (text[index] === ')' && --depth === 0) return index === text.length - 1;
    else if (text[index] === ',' && depth === 1) return false;
  }
  return false;
}

export function parenthesized(code: Code): Code {
  return isWrapped(code) ? code : js`(${code})`;
}

function bare(code: Code): Code {
  return isWrapped(code) ? new Code(code.text.slice(1, -1)) : code;
}

export function indent(code: Code): Code {
  return new Code(code.text.replace(/^(?=.)/gm, '  '));
}
