import { aggregateFamilies } from './aggregate/index.js';
import { countIf, pickingAggregates } from './aggregate/picking.js';
import { percentileDisc } from './aggregate/quantiles.js';
import type { FunctionDefinition } from './definition.js';
import type { Family } from './family.js';
import { jsonFamily } from './json/index.js';
import { seededRandom } from './lowering.js';
import { nestedFamilies } from './nested/index.js';
import { everydayFunctions } from './scalar/everyday.js';
import { scalarFamilies } from './scalar/index.js';
import { temporalFamilies } from './temporal/index.js';

export const FAMILIES: readonly Family[] = [
  ...scalarFamilies,
  ...temporalFamilies,
  ...nestedFamilies,
  ...aggregateFamilies,
  jsonFamily,
  { title: 'More scalar functions', isExtension: true, functions: [...everydayFunctions, seededRandom] },
  { title: 'More aggregates', isExtension: true, functions: [...pickingAggregates, countIf, percentileDisc] },
];

type Kind = FunctionDefinition['kind'];
type OfKind<K extends Kind> = Extract<FunctionDefinition, { kind: K }>;

/** Functions by name or alias. Each kind has its own names: `nth_value` is an aggregate and a window function. */
export class FunctionRegistry {
  readonly #definitions = new Map<string, FunctionDefinition>();
  readonly #parent: FunctionRegistry | undefined;

  constructor(parent?: FunctionRegistry) {
    this.#parent = parent;
  }

  add(definition: FunctionDefinition): void {
    for (const name of [definition.name, ...(definition.aliases ?? [])]) {
      this.#definitions.set(`${definition.kind} ${name}`, definition);
    }
  }

  remove(kind: Kind, name: string): boolean {
    return this.#definitions.delete(`${kind} ${name}`);
  }

  find<K extends Kind>(kind: K, name: string): OfKind<K> | undefined {
    const own = this.#definitions.get(`${kind} ${name}`) as OfKind<K> | undefined;
    // A call is looked up as a scalar first, and a built-in one must not hide a user's aggregate.
    return own || (kind === 'scalar' && this.#definitions.has(`aggregate ${name}`))
      ? own
      : this.#parent?.find(kind, name);
  }

  all(): FunctionDefinition[] {
    return [...new Set([...(this.#parent?.all() ?? []), ...this.#definitions.values()])];
  }
}

/** A session's registry has this one as its parent. */
export const BUILT_IN = new FunctionRegistry();
for (const family of FAMILIES) for (const definition of family.functions) BUILT_IN.add(definition);
