// The nodes that the generated parser builds, under the names that ANTLR's generated code uses for them.

import type { Token } from './tokens.js';

export class TerminalNode {
  declare readonly parent: ParserRuleContext;
  declare readonly symbol: Token;

  constructor(parent: ParserRuleContext, symbol: Token) {
    this.parent = parent;
    this.symbol = symbol;
  }

  getText(): string {
    return this.symbol.text;
  }

  toString(): string {
    return this.symbol.text;
  }
}

type RuleClass<Context> = new (...args: never[]) => Context;

/** Each rule has a subclass. The fields are only declared, as a hundred shapes make V8 slow at defining them. */
export class ParserRuleContext {
  declare readonly parent: ParserRuleContext | null;
  declare readonly children: (ParserRuleContext | TerminalNode)[];
  declare readonly start: Token;
  /** The last token that was consumed, which lies before `start` if the rule matched nothing. */
  declare stop: Token | null;

  constructor(parent: ParserRuleContext | null, start: Token) {
    this.parent = parent;
    this.children = [];
    this.start = start;
    this.stop = null;
  }

  getText(): string {
    return this.children.map((child) => child.getText()).join('');
  }

  getRuleContext<Context>(index: number, rule: RuleClass<Context>): Context | null {
    let left = index;
    for (const child of this.children) if (child instanceof rule && left-- === 0) return child;
    return null;
  }

  getRuleContexts<Context>(rule: RuleClass<Context>): Context[] {
    return this.children.filter((child) => child instanceof rule) as Context[];
  }

  getToken(type: number, index: number): TerminalNode | null {
    let left = index;
    for (const child of this.children) if (isToken(child, type) && left-- === 0) return child;
    return null;
  }

  getTokens(type: number): TerminalNode[] {
    return this.children.filter((child) => isToken(child, type));
  }
}

const isToken = (node: ParserRuleContext | TerminalNode, type: number): node is TerminalNode =>
  node instanceof TerminalNode && node.symbol.type === type;
