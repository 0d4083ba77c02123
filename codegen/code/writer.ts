import { Code, js } from './code.js';
import { isAtom, type Names } from './names.js';

/** Deeper blocks are not indented further, so that source stays linear in size. */
const DEEPEST_INDENT = 24;

/** What comes before a statement at each depth. */
const MARGINS = /* @__PURE__ */ Array.from({ length: DEEPEST_INDENT + 1 }, (_, depth) => `\n${'  '.repeat(depth)}`);

function indented(text: string, depth: number): string {
  if (text === '') return text;
  const margin = MARGINS[Math.min(depth, DEEPEST_INDENT)];
  return margin + (text.includes('\n') ? text.replaceAll('\n', margin) : text);
}

/** Writes the statements of one function, and remembers which values are in scope. */
export class Writer {
  readonly names: Names;
  #prologue = '';
  readonly #lines: string[] = [];
  #epilogue = '';
  readonly #locals = new Map<unknown, unknown>();
  readonly #known = new Map<unknown, unknown>();
  /** The keys of `known`, in the order in which they came into scope. */
  readonly #scope: unknown[] = [];
  #depth = 1;

  constructor(names: Names) {
    this.names = names;
  }

  line(statement: Code): void {
    this.#write(statement.text);
  }

  #write(statement: string): void {
    this.#lines.push(indented(statement, this.#depth));
  }

  /** Keeps a place for a statement that can only be written later. */
  reserve(): (statement: Code) => void {
    const place = this.#lines.push('') - 1;
    const depth = this.#depth;
    return (statement) => {
      this.#lines[place] = indented(statement.text, depth);
    };
  }

  /** The same for statements that are written through this writer. They must use no value that code in between has named. */
  later(): (body: () => void) => void {
    const place = this.#lines.push('') - 1;
    const depth = this.#depth;
    return (body) => {
      const [first, outer, current] = [this.#lines.length, this.#scope.length, this.#depth];
      this.#depth = depth;
      body();
      this.#depth = current;
      this.#leaveScope(outer);
      this.#lines[place] += this.#lines.splice(first).join('');
    };
  }

  #leaveScope(outer: number): void {
    while (this.#scope.length > outer) this.#known.delete(this.#scope.pop());
  }

  block<T>(head: Code, body: () => T, tail?: Code): T {
    this.#write(`${head.text} {`);
    const outer = this.#scope.length;
    this.#depth++;
    const result = body();
    this.#depth--;
    this.#leaveScope(outer);
    this.#write(tail ? `}${tail.text}` : '}');
    return result;
  }

  when<T>(condition: Code, body: () => T): T {
    return this.block(js`if ${parenthesized(condition)}`, body);
  }

  constant(hint: string, value: Code): Code {
    const name = this.names.fresh(hint);
    this.#write(`const ${name.text} = ${bare(value)};`);
    return name;
  }

  variable(hint: string, value: Code): Code {
    const name = this.names.fresh(hint);
    this.#write(`let ${name.text} = ${bare(value)};`);
    return name;
  }

  /** Names a value that depends only on constants in scope. The same code is evaluated once in a scope. */
  bind(hint: string, value: Code): Code {
    return isAtom(value) ? value : this.once(value.text, () => this.constant(hint, value));
  }

  /** Gives what `compute` gave for this key earlier in an enclosing scope, if it did. */
  once<T>(key: unknown, compute: () => T): T {
    const known = this.#known.get(key);
    if (known !== undefined || this.#known.has(key)) return known as T;
    const result = compute();
    this.#known.set(key, result);
    this.#scope.push(key);
    return result;
  }

  /** Like `once`, for what is set up at the top of the function and so is in scope everywhere. */
  oncePerCall<T>(key: unknown, compute: () => T): T {
    const known = this.#locals.get(key);
    if (known !== undefined || this.#locals.has(key)) return known as T;
    const result = compute();
    this.#locals.set(key, result);
    return result;
  }

  /** Reads something that does not change during a call into a constant at the top, outside all loops. */
  local(hint: string, value: Code): Code {
    return this.oncePerCall(value.text, () => {
      const name = this.names.fresh(hint);
      this.#prologue += indented(`const ${name.text} = ${bare(value)};`, 1);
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
    this.#prologue += indented(statement.text, 1);
  }

  atEnd(statement: Code): void {
    this.#epilogue += indented(statement.text, 1);
  }

  render(head: Code): Code {
    return new Code(`${head.text} {${this.#prologue}${this.#lines.join('')}${this.#epilogue}\n}`);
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

function bare(code: Code): string {
  return isWrapped(code) ? code.text.slice(1, -1) : code.text;
}
