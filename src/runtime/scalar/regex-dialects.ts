import { WORD_MEMBERS } from './regex-class.js';
import type { Assertion, RegexNode } from './regex-syntax.js';

type Leaf = Extract<RegexNode, { kind: 'set' | 'assertion' }>;

function spell(node: RegexNode, leaf: (node: Leaf) => string): string {
  switch (node.kind) {
    case 'sequence':
      return node.parts.map((part) => spell(part, leaf)).join('');
    case 'choice':
      return `(?:${node.parts.map((part) => spell(part, leaf)).join('|')})`;
    case 'capture':
      return `(${spell(node.body, leaf)})`;
    case 'repeat':
      return `(?:${spell(node.body, leaf)}){${node.min},${node.max === Infinity ? '' : node.max}}${node.lazy ? '?' : ''}`;
    default:
      return leaf(node);
  }
}

/** `W` stands for a word character. */
const NATIVE_ASSERTIONS: Readonly<Record<Assertion, string>> = {
  start: '^',
  end: '$',
  lineStart: '(?:^|(?<=\\n))',
  lineEnd: '(?=\\n|$)',
  crlfStart: '(?:^|(?<=\\n)|(?<=\\r)(?!\\n))',
  crlfEnd: '(?:$|(?=\\r)|(?<!\\r)(?=\\n))',
  boundary: '(?:(?<=W)(?!W)|(?<!W)(?=W))',
  noBoundary: '(?:(?<=W)(?=W)|(?<!W)(?!W))',
  wordStart: '(?<!W)(?=W)',
  wordEnd: '(?<=W)(?!W)',
  wordStartHalf: '(?<!W)',
  wordEndHalf: '(?!W)',
};

/** For JavaScript's engine, with the `u` flag. */
export function nativeSource(root: RegexNode): string {
  return spell(root, (leaf) =>
    leaf.kind === 'set'
      ? leaf.source
      : NATIVE_ASSERTIONS[leaf.test].replaceAll('W', leaf.unicode ? `[${WORD_MEMBERS}]` : '\\w'),
  );
}
