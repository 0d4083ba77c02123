import { type Code, type Helper, join, js, type Part } from '../code/code.js';

/**
 * A runtime helper with all its arguments but the first two, a value and a context. It can be had as source or as a
 * function, so each type's conversions are described once. An argument is data, a converter, or an array of either.
 */
export class Converter {
  readonly helper: Helper;
  readonly args: readonly Part[];

  constructor(helper: Helper, ...args: Part[]) {
    this.helper = helper;
    this.args = args;
  }

  call(value: Code, context: Part): Code {
    return js`${this.helper}(${join([value, context, ...this.args.map(argumentCode)])})`;
  }

  toCode(): Code {
    return this.args.length === 0 ? js`${this.helper}` : js`(value, context) => ${this.call(js`value`, js`context`)}`;
  }

  toFunction<Signature>(): Signature {
    const helper = this.helper as (...args: unknown[]) => unknown;
    if (this.args.length === 0) return helper as Signature;
    const [first, second, third] = this.args.map(argumentValue);
    return ((value: unknown, context: unknown) => helper(value, context, first, second, third)) as Signature;
  }
}

function argumentCode(arg: Part): Part {
  return arg instanceof Converter ? arg.toCode() : Array.isArray(arg) ? arg.map(argumentCode) : arg;
}

function argumentValue(arg: Part): unknown {
  return arg instanceof Converter ? arg.toFunction() : Array.isArray(arg) ? arg.map(argumentValue) : arg;
}
