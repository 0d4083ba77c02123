// Searches in time that is linear in the text, by following every path through the pattern at once, the preferred one
// first (Pike's machine, as in Cox, "Regular Expression Matching: the Virtual Machine Approach", 2009).

import { matchesEmpty, regexNodes } from './regex-analysis.js';
import { nativeSource } from './regex-dialects.js';
import type { Regex } from './regex-search.js';
import type { ParsedRegex, RegexNode } from './regex-syntax.js';

type Leaf = Extract<RegexNode, { kind: 'set' | 'assertion' }>;
type Test = (text: string, position: number) => boolean;

interface State {
  readonly kind: 'set' | 'assertion' | 'fork' | 'save' | 'match';
  readonly test: Test | undefined;
  /** Where a `save` puts the position: twice the group's number for its start, one more for its end. */
  readonly slot: number;
  next: State | undefined;
  /** A fork's second choice. */
  other: State | undefined;
  /** The last step that reached it. A later path to it is less preferred and can do nothing new. */
  step: number;
}

/** Paths, as states and their saved positions. */
interface Paths {
  readonly states: State[];
  readonly saved: number[][];
  count: number;
}

const state = (kind: State['kind'], next?: State, other?: State, test?: Test, slot = 0): State => ({
  kind,
  test,
  slot,
  next,
  other,
  step: 0,
});

/** One character or one boundary is constant work for JavaScript's engine, so it knows what they mean for both. */
function leafTest(leaf: Leaf): Test {
  const regex = new RegExp(nativeSource(leaf), leaf.kind === 'set' && leaf.folded ? 'iuy' : 'uy');
  const test: Test = (text, position) => {
    regex.lastIndex = position;
    return regex.test(text);
  };
  if (leaf.kind === 'assertion') return test;
  const ascii = Array.from({ length: 128 }, (_, unit) => test(String.fromCharCode(unit), 0));
  return (text, position) =>
    text.charCodeAt(position) < 128 ? ascii[text.charCodeAt(position)] : test(text, position);
}

function compileStates(root: RegexNode, groups: ReadonlyMap<RegexNode, number>): State {
  const tests = new Map<string, Test>();
  const compile = (node: RegexNode, next: State): State => {
    switch (node.kind) {
      case 'sequence':
        return node.parts.reduceRight((rest, part) => compile(part, rest), next);
      case 'choice':
        return node.parts.map((part) => compile(part, next)).reduceRight((rest, part) => state('fork', part, rest));
      case 'capture': {
        const slot = 2 * (groups.get(node) as number);
        return state(
          'save',
          compile(node.body, state('save', next, undefined, undefined, slot + 1)),
          undefined,
          undefined,
          slot,
        );
      }
      case 'repeat':
        return compileRepeat(node, next, compile);
      default: {
        const key = JSON.stringify(node);
        if (!tests.has(key)) tests.set(key, leafTest(node));
        return state(node.kind, next, undefined, tests.get(key));
      }
    }
  };
  return compile(root, state('match'));
}

function compileRepeat(
  { body, min, max, lazy }: Extract<RegexNode, { kind: 'repeat' }>,
  next: State,
  compile: (node: RegexNode, next: State) => State,
): State {
  const optional = (taken: State | undefined): State =>
    lazy ? state('fork', next, taken) : state('fork', taken, next);
  let first = next;
  if (max === Infinity) {
    const loop = optional(undefined);
    first = compile(body, loop);
    loop[lazy ? 'other' : 'next'] = first;
    // An empty turn would come back to the loop's fork and die there, so such a loop gets an entrance of its own.
    if (min === 0) return matchesEmpty(body) ? optional(first) : loop;
  } else {
    for (let turn = min; turn < max; turn++) first = optional(compile(body, first));
  }
  for (let turn = max === Infinity ? 1 : 0; turn < min; turn++) first = compile(body, first);
  return first;
}

const createPaths = (): Paths => ({ states: [], saved: [], count: 0 });

function addPath(paths: Paths, state: State, saved: number[]): void {
  paths.states[paths.count] = state;
  paths.saved[paths.count++] = saved;
}

export function linearRegex({ root, names }: ParsedRegex): Regex {
  const whole: RegexNode = { kind: 'capture', body: root };
  const captures = regexNodes(whole).filter((node) => node.kind === 'capture');
  const start = compileStates(whole, new Map(captures.map((node, group) => [node, group])));
  const pending = createPaths();
  let step = 0;

  /** Adds the states that read a character or match, and can be reached without reading one. */
  function follow(paths: Paths, first: State, firstSaved: number[], text: string, position: number): void {
    addPath(pending, first, firstSaved);
    while (pending.count > 0) {
      let saved = pending.saved[--pending.count];
      for (let at: State | undefined = pending.states[pending.count]; at && at.step !== step; at = at.next) {
        at.step = step;
        if (at.kind === 'fork') addPath(pending, at.other as State, saved);
        else if (at.kind === 'save') saved = at.slot < saved.length ? saved.with(at.slot, position) : saved;
        else if (at.kind !== 'assertion') {
          addPath(paths, at, saved);
          break;
        } else if (!at.test?.(text, position)) break;
      }
    }
  }

  let [current, following] = [createPaths(), createPaths()];

  /** The positions of the first `slots` slots in the leftmost, most preferred match. */
  function search(text: string, from: number, slots: number): number[] | undefined {
    const unset: number[] = new Array(slots).fill(-1);
    let found: number[] | undefined;
    current.count = 0;
    step++;
    for (let position = from; position <= text.length && !(found && current.count === 0); ) {
      if (!found) follow(current, start, unset, text, position);
      const after = position + ((text.codePointAt(position) ?? 0) > 0xffff ? 2 : 1);
      following.count = 0;
      step++;
      for (let index = 0; index < current.count; index++) {
        const { kind, test, next } = current.states[index];
        if (kind === 'match') {
          found = current.saved[index];
          if (slots === 0) return found;
          break;
        }
        if (test?.(text, position)) follow(following, next as State, current.saved[index], text, after);
      }
      const spent = current;
      current = following;
      following = spent;
      position = after;
    }
    return found;
  }

  return {
    names,
    test: (text) => search(text, 0, 0) !== undefined,
    find(text, from) {
      const saved = search(text, from, 2 * names.length);
      if (!saved) return null;
      const groups = names.map((_, group) =>
        saved[2 * group] < 0 ? undefined : text.slice(saved[2 * group], saved[2 * group + 1]),
      );
      return Object.assign(groups, { index: saved[0] });
    },
    startOfGroup: (text, from, group) => search(text, from, 2 * group + 1)?.[2 * group] ?? -1,
  };
}
