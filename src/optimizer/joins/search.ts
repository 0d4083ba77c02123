import type { Candidate, JoinModel, Offer } from './join-model.js';

const MOST_EXHAUSTIVE_RELATIONS = 9;
/** With fewer rows than this in all, a search takes longer than any reasonable plan. */
const LEAST_EXHAUSTIVE_ROWS = 2000;
/** The search takes up to 3^n steps, and each must have this many rows to win its time back from. */
const ROWS_PER_STEP = 10;

/** The cheapest way found to join all relations. */
export function search(model: JoinModel): Candidate {
  const { leaves } = model;
  const rows = leaves.reduce((sum, leaf) => sum + leaf.rows, 0);
  const isExhaustive =
    leaves.length <= MOST_EXHAUSTIVE_RELATIONS &&
    rows >= Math.max(LEAST_EXHAUSTIVE_ROWS, ROWS_PER_STEP * 3 ** leaves.length);
  return (isExhaustive ? searchAll(model) : undefined) ?? searchGreedily(model);
}

/** Dynamic programming over the connected subsets. It finds nothing where a cross join is needed. */
function searchAll(model: JoinModel): Candidate | undefined {
  const best = new Array<Candidate | undefined>(2 ** model.leaves.length).fill(undefined);
  for (const [index, leaf] of model.leaves.entries()) best[1 << index] = leaf;
  for (let set = 3; set < best.length; set++) {
    let cheapest: Offer | undefined;
    for (let part = (set - 1) & set; part > (set ^ part); part = (part - 1) & set) {
      const a = best[set ^ part];
      const b = best[part];
      const limit = cheapest?.cost ?? Infinity;
      const offer = a && b && model.join(a, b, false, limit);
      if (offer && offer.cost < limit) cheapest = offer;
    }
    if (cheapest) best[set] = cheapest.complete();
  }
  return best[best.length - 1];
}

interface Option {
  readonly a: Candidate;
  readonly b: Candidate;
  readonly joined: Offer;
}

/** Again and again makes the join that gives the fewest rows (Fegaras, "A New Heuristic for Optimizing Large Queries"). */
export function searchGreedily(model: JoinModel): Candidate {
  let parts: Candidate[] = [];
  let options: Option[] = [];
  const add = (b: Candidate): void => {
    for (const a of parts) {
      const joined = model.join(a, b, false);
      if (joined) options.push({ a, b, joined });
    }
    parts.push(b);
  };
  const crossSmallest = (): Option => {
    const [a, b] = parts.filter(({ waiting }) => !waiting).sort((x, y) => x.rows - y.rows);
    return { a, b, joined: model.join(a, b, true) as Offer };
  };

  model.leaves.forEach(add);
  while (parts.length > 1) {
    const { a, b, joined } =
      options.length === 0
        ? crossSmallest()
        : options.reduce((least, option) => (option.joined.rows < least.joined.rows ? option : least));
    const remains = (part: Candidate): boolean => part !== a && part !== b;
    parts = parts.filter(remains);
    options = options.filter((option) => remains(option.a) && remains(option.b));
    add(joined.complete());
  }
  return parts[0];
}
