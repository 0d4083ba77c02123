import type { RegexNode } from './regex-syntax.js';

/** The node and all that is inside it. */
export function regexNodes(node: RegexNode, found: RegexNode[] = []): RegexNode[] {
  found.push(node);
  for (const part of 'parts' in node ? node.parts : 'body' in node ? [node.body] : []) regexNodes(part, found);
  return found;
}

/** The number of nodes once counted repetitions are written out. */
export function expandedSize(node: RegexNode): number {
  if ('parts' in node) return node.parts.reduce((sum, part) => sum + expandedSize(part), 1);
  if (node.kind === 'repeat') return expandedSize(node.body) * Math.max(node.max === Infinity ? node.min : node.max, 1);
  return node.kind === 'capture' ? expandedSize(node.body) : 1;
}

export function matchesEmpty(node: RegexNode): boolean {
  if ('parts' in node) return node.kind === 'choice' ? node.parts.some(matchesEmpty) : node.parts.every(matchesEmpty);
  if ('body' in node) return (node.kind === 'repeat' && node.min === 0) || matchesEmpty(node.body);
  return node.kind === 'assertion';
}

/**
 * Whether JavaScript's engine finds the same matches and groups. It has one setting for case, refuses an empty
 * turn of a loop, and forgets at each turn the groups of the turn before.
 */
export function agreesWithNative(root: RegexNode): boolean {
  const nodes = regexNodes(root);
  const cases = new Set(nodes.flatMap((node) => (node.kind === 'set' ? [node.folded] : [])));
  const mayKeepStaleGroup = (body: RegexNode): boolean =>
    regexNodes(body.kind === 'capture' ? body.body : body).some(({ kind }) => kind === 'capture');
  const differs = (node: RegexNode): boolean =>
    node.kind === 'repeat' && (matchesEmpty(node.body) || (node.max > 1 && mayKeepStaleGroup(node.body)));
  return cases.size <= 1 && nodes.length <= 5000 && !nodes.some(differs);
}

/** Sequences and groups make no difference to backtracking. */
function flattened(node: RegexNode): RegexNode[] {
  if (node.kind === 'capture') return flattened(node.body);
  return node.kind === 'sequence' ? node.parts.flatMap(flattened) : [node];
}

/** At most `steps` are taken inside a node, and what follows it is tried at most `exits` times. */
interface Work {
  readonly steps: number;
  readonly exits: number;
}

type WorkBound = (length: number) => Work;

function sequenceWork(parts: readonly RegexNode[]): WorkBound {
  const bounds = parts.map((part, index) => nodeWork(part, parts[index + 1]));
  return (length) => {
    let [steps, exits] = [1, 1];
    for (const bound of bounds) {
      const work = bound(length);
      [steps, exits] = [steps + exits * work.steps, exits * work.exits];
    }
    return { steps, exits };
  };
}

function nodeWork(node: RegexNode, next: RegexNode | undefined): WorkBound {
  if (node.kind === 'choice') {
    const bounds = node.parts.map((part) => sequenceWork(flattened(part)));
    return (length) =>
      bounds.map((bound) => bound(length)).reduce((a, b) => ({ steps: a.steps + b.steps, exits: a.exits + b.exits }));
  }
  if (node.kind !== 'repeat') return () => ({ steps: 1, exits: 1 });
  const body = sequenceWork(flattened(node.body));
  const hasOneExit = next !== undefined && excludes(node.body, next);
  return (length) => {
    const { steps, exits } = body(length);
    const turns = Math.max(Math.min(node.max, length), node.min);
    const paths = exits ** turns;
    return { steps: steps * turns * paths, exits: hasOneExit ? 1 : (turns - node.min + 1) * paths };
  };
}

/** As in `[^/]+/`, where the run can end in only one place. */
function excludes(repeated: RegexNode, next: RegexNode): boolean {
  if (repeated.kind !== 'set' || next.kind !== 'set' || next.point === undefined) return false;
  return !new RegExp(repeated.source, repeated.folded ? 'iu' : 'u').test(String.fromCodePoint(next.point));
}

/** Gives a bound on the steps that a backtracking search takes in a text of some length. */
export function backtrackingSteps(root: RegexNode): (length: number) => number {
  const parts = flattened(root);
  const last = parts.at(-1);
  // Nothing can fail after a last run of characters, so it is walked once and never given back.
  if (last?.kind === 'repeat' && last.body.kind === 'set') parts[parts.length - 1] = { ...last, max: last.min };
  const anchored = parts[0]?.kind === 'assertion' && parts[0].test === 'start';
  const bound = sequenceWork(parts);
  return (length) => bound(length).steps * (anchored ? 1 : length + 1) + length;
}
