// Divides an optimized plan between the cluster and this process, from the leaves up.
//
// | A subplan that                                | Is         | And                                                |
// |-----------------------------------------------|------------|----------------------------------------------------|
// | reads the cluster's data, and can be written  | `cluster`  | grows until a node above it cannot be written      |
// | reads no table, and can be written            | `inline`   | goes into the text of a sent node above it         |
// | reads only small local tables                 | `small`    | is computed here, and sent along with such a node  |
// | is none of these                              | `here`     | keeps every node above it here                     |

import { nodesOf } from '../api/plan-rewrite.js';
import { sortBehind } from '../optimizer/ordering.js';
import type { Expr } from '../plan/expr.js';
import { conjunction, conjunctsOf, isVolatile } from '../plan/expr-tree.js';
import type { LogicalPlan, Scan, With } from '../plan/plan.js';
import { expressionsOf, fieldsOf, inputsOf, mapInputs } from '../plan/plan-tree.js';
import { estimateRows } from '../plan/properties/estimates.js';
import { canFail } from '../plan/properties/fallibility.js';
import type { TableSource } from '../plan/table-source.js';
import { fail } from '../runtime/errors.js';
import { type Sender, SentQuery, type SentRows } from './sent-query.js';
import { mayVary } from './sql/spark-writer.js';
import { refuse, Unsendable } from './sql/text.js';
import { sparkType } from './sql/types.js';

const MOST_SENT_ROWS = 100_000;
/** From this many rows, an input that comes here whole is worth a warning. */
export const MANY_ROWS = 1_000_000;

type Place = 'cluster' | 'inline' | 'small' | 'here';

/** With `cluster`, the plan is for the writer. Otherwise it is for the compiler, and its sent parts have been cut off. */
interface Placed {
  readonly place: Place;
  readonly plan: LogicalPlan;
}

export interface SplitOptions {
  readonly sender: Sender;
  /** The local plan that reads a part's rows from the cluster. */
  receive(part: LogicalPlan): LogicalPlan;
  /** Why the cluster does not read a table, if it is not simply ours. */
  excuse(source: TableSource): string | undefined;
  readonly maySendRows: boolean;
}

/** A node that stays here although its inputs need not, and why. */
export interface Kept {
  readonly node: LogicalPlan;
  readonly reason: string;
}

export interface Split {
  readonly plan: LogicalPlan;
  /** The parts that are sent. */
  readonly parts: readonly LogicalPlan[];
  readonly kept: readonly Kept[];
  readonly isWhole: boolean;
}

const emptyLike = (plan: LogicalPlan): LogicalPlan => ({ kind: 'values', fields: fieldsOf(plan), rows: [] });

const holdsVolatile = (plan: LogicalPlan): boolean =>
  nodesOf(plan).some((node) => expressionsOf(node).some(isVolatile));

function rowsIn(source: TableSource): number {
  if (source.kind === 'memory') return source.current().rowCount;
  return (source.kind === 'stream' ? source.estimatedRows : undefined) ?? Infinity;
}

/** Spark keeps the order of sorted rows only as far as we say it again, which these nodes leave no way to do. */
export function reliesOnOrder(node: LogicalPlan): boolean {
  if (node.kind === 'window') return node.orderBy.length === 0 && sortBehind(node.input) !== undefined;
  const isDistinct = node.kind === 'aggregate' && node.aggregates.length === 0 && node.keys.length > 0;
  return (isDistinct || node.kind === 'unnest') && sortBehind(inputsOf(node)[0]) !== undefined;
}

class Splitter {
  readonly parts: LogicalPlan[] = [];
  readonly kept: Kept[] = [];
  readonly #options: SplitOptions;
  /** The enclosing `with` nodes, outermost first, each with its definition as it was placed. */
  readonly #definitions = new Map<number, With & { readonly place: Place }>();

  constructor(options: SplitOptions) {
    this.#options = options;
  }

  /** Why the writer refuses a node, whatever its inputs are. */
  #objection(node: LogicalPlan): string | undefined {
    try {
      if (reliesOnOrder(node)) refuse('it relies on the order of its input');
      for (const { type } of fieldsOf(node)) sparkType(type);
      new SentQuery(this.#options.sender).text(mapInputs(node, emptyLike), (_, text) => text);
      return undefined;
    } catch (error) {
      if (error instanceof Unsendable) return error.message;
      throw error;
    }
  }

  /** Puts around a plan the definitions that it reads. */
  #closed(plan: LogicalPlan): LogicalPlan {
    const readsOf = (reader: LogicalPlan): number[] =>
      nodesOf(reader).flatMap((node) => (node.kind === 'reference' ? [node.id] : []));
    const read = new Set(readsOf(plan));
    let closed = plan;
    for (const { id, name, definition } of [...this.#definitions.values()].reverse()) {
      if (!read.has(id)) continue;
      for (const other of readsOf(definition)) read.add(other);
      closed = { kind: 'with', id, name, definition, input: closed };
    }
    return closed;
  }

  local({ place, plan }: Placed): LogicalPlan {
    if (place !== 'cluster') return plan;
    const part = this.#closed(plan);
    this.parts.push(part);
    return this.#options.receive(part);
  }

  #sent({ place, plan }: Placed): LogicalPlan {
    if (place !== 'small') return plan;
    const fields = fieldsOf(plan);
    const scan = nodesOf(plan).find((node): node is Scan => node.kind === 'scan');
    const source: SentRows = {
      kind: 'stream',
      name: scan?.source.name ?? 'rows',
      schema: fields,
      estimatedRows: estimateRows(plan),
      plan: this.#closed(plan),
      scan: () => fail('INTERNAL', 'Rows for the cluster were read here'),
    };
    return { kind: 'scan', source, columns: fields.map((field, position) => ({ field, position })) };
  }

  #isSmall(source: TableSource): boolean {
    const { sender, maySendRows } = this.#options;
    return maySendRows && rowsIn(source) <= MOST_SENT_ROWS && !sender.tableOf(source);
  }

  #isOwnOrSmall(node: LogicalPlan, recursion: number): boolean {
    if (node.kind === 'reference') return node.id === recursion && this.#options.maySendRows;
    return node.kind !== 'scan' || this.#isSmall(node.source);
  }

  #scan(node: Scan): Placed {
    const { sender, excuse, maySendRows } = this.#options;
    const { source } = node;
    const reason = sender.tableOf(source) ? this.#objection(node) : excuse(source);
    if (sender.tableOf(source) && !reason) return { place: 'cluster', plan: node };
    const isSmall = maySendRows && rowsIn(source) <= MOST_SENT_ROWS;
    if (reason || !isSmall)
      this.kept.push({ node, reason: reason ?? 'its rows are here, and may be too many to send' });
    return { place: isSmall ? 'small' : 'here', plan: node };
  }

  /** A definition that is sent goes with each part that reads it, unless the parts might then see different rows. */
  #with(node: With): Placed {
    const definition = this.visit(node.definition);
    const below = (place: Place, plan: LogicalPlan): Placed => {
      this.#definitions.set(node.id, { ...node, definition: plan, place });
      const input = this.visit(node.input);
      const keptHere = place === 'here' ? { ...node, definition: plan, input: this.local(input) } : undefined;
      this.#definitions.delete(node.id);
      if (keptHere) return { place: 'here', plan: keptHere };
      // Readers on the other side have taken their own copies.
      if ((place === 'cluster') !== (input.place === 'cluster')) return input;
      return {
        place: input.place === 'inline' ? 'small' : input.place,
        plan: { ...node, definition: plan, input: input.plan },
      };
    };
    if (definition.place !== 'cluster') {
      const isRepeatable = !holdsVolatile(node.definition);
      if (!isRepeatable) this.kept.push({ node, reason: 'all its readers must see the same random values' });
      return below(definition.place !== 'here' && isRepeatable ? 'small' : 'here', definition.plan);
    }
    const [parts, kept] = [this.parts.length, this.kept.length];
    const result = below('cluster', definition.plan);
    if (result.place === 'cluster' || !(mayVary(node.definition) || holdsVolatile(node.definition))) return result;
    [this.parts.length, this.kept.length] = [parts, kept];
    this.kept.push({ node, reason: 'it must give the same rows to readers on both sides' });
    return below('here', this.local(definition));
  }

  /** Of a filter or an inner join that cannot be sent, the tests that can go by themselves. */
  #partly(node: LogicalPlan, withTests: (tests: readonly Expr[]) => LogicalPlan, predicate: Expr): Placed | undefined {
    const tests = conjunctsOf(predicate);
    const firstKept = tests.findIndex((test) => this.#objection(withTests([test])));
    const isSent = (test: Expr, index: number): boolean =>
      index < firstKept || (!canFail(test) && !this.#objection(withTests([test])));
    const sent = tests.filter(isSent);
    // A join without an equality could give far more rows than its inputs have.
    const isUseful =
      node.kind === 'filter'
        ? sent.length > 0
        : sent.some((test) => test.kind === 'comparison' && test.operator === '=');
    if (firstKept < 0 || !isUseful) return undefined;
    const input = this.local({ place: 'cluster', plan: withTests(sent) });
    return {
      place: 'here',
      plan: { kind: 'filter', input, predicate: conjunction(tests.filter((test) => !sent.includes(test))) },
    };
  }

  visit(node: LogicalPlan): Placed {
    if (node.kind === 'scan') return this.#scan(node);
    if (node.kind === 'with') return this.#with(node);
    if (node.kind === 'recursive') {
      if (nodesOf(node).every((each) => this.#isOwnOrSmall(each, node.id))) return { place: 'small', plan: node };
      this.kept.push({ node, reason: 'Spark limits the rounds and the rows of a recursion' });
    }
    if (node.kind === 'reference') return { place: this.#definitions.get(node.id)?.place ?? 'here', plan: node };
    const inputs = inputsOf(node).map((input) => this.visit(input));
    const rebuilt = (change: (input: Placed) => LogicalPlan): LogicalPlan => {
      let index = 0;
      return mapInputs(node, () => change(inputs[index++]));
    };
    const has = (place: Place): boolean => inputs.some((input) => input.place === place);
    const here = (): Placed => ({ place: 'here', plan: rebuilt((input) => this.local(input)) });
    if (has('here')) return here();
    if (!has('cluster')) {
      if (!has('small') && !this.#objection(node)) return { place: 'inline', plan: node };
      return this.#options.maySendRows ? { place: 'small', plan: rebuilt(({ plan }) => plan) } : here();
    }

    const tooMany = inputs.some(({ place, plan }) => place === 'small' && estimateRows(plan) > MOST_SENT_ROWS);
    const cannotTravel = inputs.map(({ plan }) => this.#objection(emptyLike(plan))).find(Boolean);
    const reason = tooMany ? 'its local input may have too many rows to send' : (cannotTravel ?? this.#objection(node));
    if (!reason) return { place: 'cluster', plan: rebuilt((input) => this.#sent(input)) };
    this.kept.push({ node, reason });
    if (tooMany || cannotTravel) return here();
    const sent = rebuilt((input) => this.#sent(input));
    if (sent.kind === 'filter')
      return this.#partly(sent, (tests) => ({ ...sent, predicate: conjunction(tests) }), sent.predicate) ?? here();
    if (sent.kind === 'join' && sent.type === 'inner')
      return this.#partly(sent, (tests) => ({ ...sent, condition: conjunction(tests) }), sent.condition) ?? here();
    return here();
  }
}

export function split(plan: LogicalPlan, options: SplitOptions): Split {
  const splitter = new Splitter(options);
  const root = splitter.visit(plan);
  return { plan: splitter.local(root), parts: splitter.parts, kept: splitter.kept, isWhole: root.place === 'cluster' };
}
