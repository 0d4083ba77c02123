import type { Comparison, Expr } from '../expr.js';
import { conjunctsOf } from '../expr-tree.js';
import type { LogicalPlan, Scan } from '../plan.js';
import type { StreamFacts } from '../table-source.js';
import { originOf } from './definitions.js';
import { isInvariant } from './equalities.js';
import { sampleConjuncts, sampledScanOf } from './sample.js';

const UNKNOWN = 0.25;
const UNKNOWN_RANGE = 1 / 3;
const UNKNOWN_EQUALITY = 0.05;
/** Fewer hits than this say only that the predicate is rare. */
const RELIABLE_HITS = 4;

/** The share of the input's rows that a predicate keeps, from 0 to 1. */
export function estimateSelectivity(predicate: Expr, input: LogicalPlan): number {
  const byTable = new Map<Scan | undefined, Expr[]>();
  for (const conjunct of conjunctsOf(predicate)) {
    const scan = sampledScanOf(conjunct, input);
    if (!byTable.get(scan)?.push(conjunct)) byTable.set(scan, [conjunct]);
  }
  let share = 1;
  for (const [scan, conjuncts] of byTable) share *= scan ? sampledShare(conjuncts, input) : guessAll(conjuncts, input);
  return share;
}

function sampledShare(conjuncts: readonly Expr[], input: LogicalPlan): number {
  const { judged, hits, rows } = sampleConjuncts(conjuncts, input);
  const seen = new Set(judged);
  const others = conjuncts.filter((conjunct) => !seen.has(conjunct));
  const share = hits >= RELIABLE_HITS ? hits / rows : Math.min(guessAll(judged, input), (hits + 1) / rows);
  return share * guessAll(others, input);
}

function guessAll(conjuncts: readonly Expr[], input: LogicalPlan): number {
  return conjuncts.reduce((share, conjunct) => share * guess(conjunct, input), 1);
}

function guess(predicate: Expr, input: LogicalPlan): number {
  switch (predicate.kind) {
    case 'literal':
      return predicate.value === true ? 1 : 0;
    case 'and':
      return estimateSelectivity(predicate, input);
    case 'or':
      return 1 - predicate.operands.reduce((share, operand) => share * (1 - estimateSelectivity(operand, input)), 1);
    case 'not':
      return 1 - guess(predicate.operand, input);
    case 'isNull':
      return factsOf(predicate.operand, input)?.hasNulls === false ? 0 : UNKNOWN_EQUALITY;
    case 'inList': {
      const facts = factsOf(predicate.operand, input);
      const { length } = predicate.values;
      return facts?.distinctCount === undefined
        ? Math.min(0.5, length * UNKNOWN_EQUALITY)
        : Math.min(1, length / Math.max(1, facts.distinctCount));
    }
    case 'comparison':
      return guessComparison(predicate, input);
    default:
      return predicate.kind === 'column' ? 0.5 : UNKNOWN;
  }
}

function guessComparison({ operator, left, right }: Comparison, input: LogicalPlan): number {
  const facts = factsOf(left, input);
  if (operator === '=' || operator === 'same' || operator === '<>' || operator === 'distinct') {
    const distinct = Math.max(facts?.distinctCount ?? 0, factsOf(right, input)?.distinctCount ?? 0);
    const equal = distinct > 0 ? 1 / distinct : UNKNOWN_EQUALITY;
    return operator === '=' || operator === 'same' ? equal : Math.max(1 - equal, 0.5);
  }
  if (!isInvariant(right)) return 0.5;
  if (right.kind !== 'literal' || left.kind !== 'column' || facts?.min === undefined || facts.max === undefined) {
    return UNKNOWN_RANGE;
  }
  const below = (Number(right.value) - facts.min) / (facts.max - facts.min);
  if (Number.isNaN(below)) return UNKNOWN_RANGE;
  const share = operator === '<' || operator === '<=' ? below : 1 - below;
  return Math.min(1, Math.max(share, 1 / Math.max(1, facts.distinctCount ?? facts.max - facts.min)));
}

function factsOf(expr: Expr, input: LogicalPlan): StreamFacts | undefined {
  if (expr.kind === 'cast') return factsOf(expr.operand, input);
  const origin = expr.kind === 'column' ? originOf(input, expr.id) : undefined;
  if (origin?.scan.source.kind === 'stream') return origin.scan.source.facts?.(origin.position);
  return origin?.scan.source.kind === 'memory' ? origin.scan.source.current().facts(origin.position) : undefined;
}
