// What the generated parser's rules call, in place of ANTLR's runtime. It stops at the first mistake.

import { type ParserRuleContext, TerminalNode } from './parse-tree.js';
import { EOF, type Token } from './tokens.js';

/** Thrown to leave the rules. It is no Error, since a statement may be tried many times and a stack trace is costly. */
export class Mistake {
  readonly token: Token;
  /** What could have stood there, if the parser knows. */
  readonly expected: readonly number[];

  constructor(token: Token, expected: readonly number[]) {
    this.token = token;
    this.expected = expected;
  }
}

/** An alternative's number, 0 if none fits, or `~state` to go on to the token after. */
type Step = number;
type DecisionState = readonly [otherwise: Step, ...cases: (readonly [step: Step, types: readonly number[]])[]];

export class Recognizer {
  readonly #tokens: readonly Token[];
  #index = 0;
  #context: ParserRuleContext | null = null;

  /** The last of the tokens is EOF, and is never passed. */
  constructor(tokens: readonly Token[]) {
    this.#tokens = tokens;
    for (let index = 0; index < tokens.length; index++) tokens[index].tokenIndex = index;
  }

  protected getCurrentToken(): Token {
    return this.#tokens[this.#index];
  }

  protected peek(): number {
    return this.#tokens[this.#index].type;
  }

  protected enter<Context extends ParserRuleContext>(
    Rule: new (parent: ParserRuleContext | null, start: Token) => Context,
  ): Context {
    const context = new Rule(this.#context, this.getCurrentToken());
    this.#context?.children.push(context);
    this.#context = context;
    return context;
  }

  protected exit<Context extends ParserRuleContext>(context: Context): Context {
    context.stop = this.#tokens[this.#index - 1] ?? null;
    this.#context = context.parent;
    return context;
  }

  protected consume(): Token {
    const token = this.getCurrentToken();
    const context = this.#context as ParserRuleContext;
    context.children.push(new TerminalNode(context, token));
    if (token.type !== EOF) this.#index++;
    return token;
  }

  protected match(type: number): Token {
    return this.peek() === type ? this.consume() : this.refuse([type]);
  }

  protected matchAny(types: readonly number[]): Token {
    return types.includes(this.peek()) ? this.consume() : this.refuse(types);
  }

  protected matchAllBut(types: readonly number[], lastType: number): Token {
    if (this.peek() !== EOF && !types.includes(this.peek())) return this.consume();
    return this.refuse(
      Array.from({ length: lastType }, (_, index) => index + 1).filter((type) => !types.includes(type)),
    );
  }

  protected refuse(expected: readonly number[]): never {
    throw new Mistake(this.getCurrentToken(), expected);
  }

  /** Makes a decision that needs more than one token. */
  protected predict(states: readonly DecisionState[], expected: readonly number[]): number {
    let step = ~0;
    let index = this.#index - 1;
    while (step < 0) {
      index = Math.min(index + 1, this.#tokens.length - 1);
      const { type } = this.#tokens[index];
      const [otherwise, ...cases] = states[~step];
      step = cases.find(([, types]) => types.includes(type))?.[0] ?? otherwise;
    }
    if (step === 0) throw new Mistake(this.#tokens[index], index === this.#index ? expected : []);
    return step;
  }
}
