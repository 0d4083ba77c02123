import type { ColumnId, ColumnRef, Expr } from '../../plan/expr.js';
import { columnRef, columnsOf, comparison, conjunction, conjunctsOf, isVolatile } from '../../plan/expr-tree.js';
import type { Aggregate, Branch, Field, Join, LogicalPlan, Named, Recursive, Union, Window } from '../../plan/plan.js';
import { createField } from '../../plan/plan.js';
import { columnIdsOf, expressionsOf, fieldsOf, inputsOf, mapExpressions, mapInputs } from '../../plan/plan-tree.js';
import { asKeyPair, readsAny } from '../../plan/properties/equalities.js';
import { canFail } from '../../plan/properties/fallibility.js';
import { outerReferencesOf } from '../../plan/properties/outer-references.js';
import { restoreEmptyGroups } from '../empty-groups.js';
import { isPure } from '../expressions/junctions.js';
import { extended, filtered, joined, named, passed, refTo } from '../nodes.js';
import { rewriteUp, substitute } from '../rewrite.js';
import type { RuleContext } from '../rule.js';
import { expand } from '../sharing.js';
import type { Bound, OuterRows } from './outer-rows.js';
import { limitByRowNumber, valuesAsUnion } from './restate.js';

/** A plan that reads no outer column. For one outer row, its rows that pass `predicates` are the original's rows. */
export interface Lifted {
  readonly plan: LogicalPlan;
  readonly predicates: readonly Expr[];
  /** Present once the plan is joined with the outer values. The predicates then only compare these with them. */
  readonly columns?: Bound['columns'];
}

/** A lifted plan whose rows fall into groups by `keys`, so that each outer row takes one whole group or none. */
interface Partitioned extends Lifted {
  readonly keys: readonly ColumnRef[];
}

/**
 * Pulls the predicates that read outer columns up through a plan. Where that is not enough, because an outer column
 * is used in another way or a predicate cannot pass an operator, it joins the plan with the distinct outer values.
 */
export class Lifter {
  readonly #outer: OuterRows;
  readonly #context: RuleContext;
  /** For each recursion that is being lifted, the fields in which it carries the outer values. */
  readonly #recursions = new Map<number, readonly Field[]>();

  constructor(outer: OuterRows, context: RuleContext) {
    this.#outer = outer;
    this.#context = context;
  }

  lift(plan: LogicalPlan): Lifted {
    if (!this.#isCorrelated(plan)) return { plan, predicates: [] };
    switch (plan.kind) {
      case 'filter':
        return this.#filter(this.lift(plan.input), conjunctsOf(plan.predicate));
      case 'project': {
        const input = this.#prepare(plan, this.lift(plan.input));
        const given = columnIdsOf(plan);
        const read = new Set(input.predicates.flatMap((predicate) => [...columnsOf(predicate)]));
        const carried = fieldsOf(input.plan).filter(({ id }) => read.has(id) && !given.has(id));
        const rebuilt = this.#rebuild(plan, input);
        return { ...input, plan: { ...rebuilt, columns: [...rebuilt.columns, ...carried.map(passed)] } };
      }
      case 'sort':
      case 'unnest': {
        if (plan.kind === 'sort' && plan.fetch) {
          return this.lift({ kind: 'limit', input: { ...plan, fetch: undefined }, fetch: plan.fetch });
        }
        const input = this.#prepare(plan, this.lift(plan.input));
        return { ...input, plan: this.#rebuild(plan, input) };
      }
      case 'aggregate':
        return this.#aggregate(plan);
      case 'window':
        return this.#window(plan);
      case 'limit':
        return this.lift(limitByRowNumber(plan, this.#context));
      case 'join':
        return this.#join(plan);
      case 'union':
        return this.#union(plan);
      case 'values':
        return this.lift(valuesAsUnion(plan, this.#context));
      case 'with': {
        if (this.#isCorrelated(plan.definition)) {
          const inline = (node: LogicalPlan): LogicalPlan =>
            node.kind === 'reference' && node.id === plan.id ? expand(node, plan.definition, this.#context) : node;
          return this.lift(rewriteUp(plan.input, inline));
        }
        const input = this.lift(plan.input);
        return { ...input, plan: { ...plan, input: input.plan } };
      }
      case 'recursive':
        return this.#recursive(plan);
      case 'reference': {
        const fields = this.#outerFields();
        const sources = this.#recursions.get(plan.id) as readonly Field[];
        const carried = fields.map((field, index) => ({ field, source: sources[index].id }));
        return this.#carrying({ ...plan, columns: [...plan.columns, ...carried] }, fields);
      }
      case 'scan':
        return { plan, predicates: [] };
    }
  }

  /** An aggregate for all outer rows at once. Without keys of its own, it lacks the rows of the empty groups. */
  group(plan: Aggregate): Lifted & { readonly plan: Aggregate } {
    const input = this.#partition(this.#prepare(plan, this.lift(plan.input)));
    const fields = fieldsOf(input.plan);
    const keys = input.keys.map((key) => ({
      field: { ...(fields.find(({ id }) => id === key.id) as Field), id: this.#context.newId() },
      expr: key,
    }));
    const grouped = new Map(keys.map((key) => [key.expr.id, refTo(key)]));
    const rebuilt = this.#rebuild(plan, input);
    return {
      plan: { ...rebuilt, keys: [...rebuilt.keys, ...keys] },
      predicates: input.predicates.map((predicate) => substitute(predicate, grouped)),
      columns: input.columns && new Map([...input.columns].map(([id, key]) => [id, grouped.get(key.id) as ColumnRef])),
    };
  }

  #isCorrelated(plan: LogicalPlan): boolean {
    const references = outerReferencesOf(plan);
    for (const id of this.#outer.columns.keys()) if (references.has(id)) return true;
    return this.#recursions.size > 0 && this.#readsRecursion(plan);
  }

  #readsRecursion(plan: LogicalPlan): boolean {
    if (plan.kind === 'reference') return this.#recursions.has(plan.id);
    return inputsOf(plan).some((input) => this.#readsRecursion(input));
  }

  #readsOuter(expr: Expr): boolean {
    return readsAny(expr, this.#outer.columns);
  }

  #bound({ plan, columns }: Bound): Lifted & Bound {
    const predicates = [...this.#outer.columns.values()].map((outer) =>
      comparison('same', outer, columns.get(outer.id) as ColumnRef),
    );
    return { plan, predicates, columns };
  }

  #bind(lifted: Lifted): Lifted & Bound {
    if (lifted.columns) return lifted as Lifted & Bound;
    const { plan, columns } = this.#outer.domain();
    const condition = lifted.predicates.map((predicate) => substitute(predicate, columns));
    return this.#bound({ plan: joined('inner', lifted.plan, plan, condition), columns });
  }

  #outerFields(): Field[] {
    return [...this.#outer.columns.values()].map(({ type }) => createField(this.#context.newId(), 'outer', type, true));
  }

  #carrying(plan: LogicalPlan, fields: readonly Field[]): Lifted {
    const columns = new Map([...this.#outer.columns.keys()].map((id, index) => [id, columnRef(fields[index])]));
    return this.#bound({ plan, columns });
  }

  /** Binds a node's input if the node reads outer columns, or could fail on a row that no outer row asks for. */
  #prepare(plan: LogicalPlan, input: Lifted): Lifted {
    const needsValues = expressionsOf(plan).some((expr) => this.#readsOuter(expr) || canFail(expr));
    return needsValues ? this.#bind(input) : input;
  }

  #rebuild<P extends LogicalPlan>(plan: P, { plan: input, columns }: Lifted): P {
    const rebuilt = mapInputs(plan, () => input);
    return (columns ? mapExpressions(rebuilt, (expr) => substitute(expr, columns)) : rebuilt) as P;
  }

  #filter(input: Lifted, conjuncts: readonly Expr[]): Lifted {
    const [plain, correlated]: Expr[][] = [[], []];
    let isGuarded = input.predicates.length > 0;
    let lifts = !input.columns;
    for (const conjunct of conjuncts) {
      const readsOuter = this.#readsOuter(conjunct);
      // A lifted conjunct sees fewer rows than before. One that stays sees those that lifted ones would have removed.
      if (readsOuter ? isVolatile(conjunct) : isGuarded && canFail(conjunct)) lifts = false;
      isGuarded ||= readsOuter;
      (readsOuter ? correlated : plain).push(conjunct);
    }
    if (lifts) return { plan: filtered(input.plan, plain), predicates: [...input.predicates, ...correlated] };
    const bound = this.#bind(input);
    const rewritten = conjuncts.map((conjunct) => substitute(conjunct, bound.columns));
    return { ...bound, plan: filtered(bound.plan, rewritten) };
  }

  /** Equalities with outer values need no join: the inner side of each serves as the key. */
  #partition(input: Lifted): Partitioned {
    const inner = columnIdsOf(input.plan);
    const computed: Named<Expr>[] = [];
    const keys = new Map<ColumnId, ColumnRef>();
    const predicates: Expr[] = [];
    for (const predicate of input.predicates) {
      const pair = asKeyPair(predicate, inner);
      if (!readsAny(predicate, inner)) {
        predicates.push(predicate);
      } else if (pair && (predicates.length === 0 || isPure(pair.left))) {
        if (pair.left.kind !== 'column') computed.push(named(this.#context.newId(), 'key', pair.left));
        const key = pair.left.kind === 'column' ? pair.left : refTo(computed[computed.length - 1]);
        keys.set(key.id, key);
        predicates.push(comparison(pair.operator, pair.right, key));
      } else {
        return this.#partition(this.#bind(input));
      }
    }
    return { ...input, plan: extended(input.plan, computed), predicates, keys: [...keys.values()] };
  }

  #aggregate(plan: Aggregate): Lifted {
    const grouped = this.group(plan);
    if (plan.keys.length > 0) return grouped;
    const domain = this.#outer.domain();
    const condition = grouped.predicates.map((predicate) => substitute(predicate, domain.columns));
    return this.#bound({ ...domain, plan: restoreEmptyGroups(domain.plan, grouped.plan, condition, this.#context) });
  }

  #window(plan: Window): Lifted {
    const input = this.#partition(this.#prepare(plan, this.lift(plan.input)));
    const rebuilt = this.#rebuild(plan, input);
    return { ...input, plan: { ...rebuilt, partitionBy: [...input.keys, ...rebuilt.partitionBy] } };
  }

  #join(join: Join): Lifted {
    const own = conjunctsOf(join.condition);
    let [left, right] = [this.lift(join.left), this.lift(join.right)];
    if (join.type === 'inner' && !left.columns) {
      if (!right.columns) {
        const predicates = [...left.predicates, ...right.predicates];
        return this.#filter({ plan: joined('inner', left.plan, right.plan, []), predicates }, own);
      }
      [left, right] = [right, left];
    }
    const onlyLeft = right.predicates.length === 0 && !own.some((part) => this.#readsOuter(part) || canFail(part));
    if (onlyLeft && join.type !== 'full' && join.type !== 'single') {
      return { ...left, plan: { ...join, left: left.plan, right: right.plan } };
    }

    // What filters the right side can as well be part of the condition. A full join would keep the rows that fail it.
    const { plan, columns } = this.#bind(left);
    if (join.type === 'full') right = this.#bind(right);
    const condition = conjunction([...right.predicates, ...own].map((part) => substitute(part, columns)));
    const rebuilt = { ...join, left: plan, right: right.plan, condition };
    if (join.type !== 'full') return this.#bound({ plan: rebuilt, columns });
    const fields = this.#outerFields();
    const merged = [...this.#outer.columns.keys()].map((id, index): Named<Expr> => {
      const operands = [columns.get(id), right.columns?.get(id)] as Expr[];
      return { field: fields[index], expr: { kind: 'coalesce', type: fields[index].type, operands } };
    });
    return this.#carrying(extended(rebuilt, merged), fields);
  }

  #branch(branch: Branch): Branch {
    const { plan, columns } = this.#bind(this.lift(branch.plan));
    const carried = [...this.#outer.columns.keys()].map((id) => (columns.get(id) as ColumnRef).id);
    return { plan, columns: [...branch.columns, ...carried] };
  }

  #union(plan: Union): Lifted {
    const fields = this.#outerFields();
    const branches = plan.branches.map((branch) => this.#branch(branch));
    return this.#carrying({ ...plan, fields: [...plan.fields, ...fields], branches }, fields);
  }

  #recursive(plan: Recursive): Lifted {
    const fields = this.#outerFields();
    const seed = this.#branch(plan.seed);
    this.#recursions.set(plan.id, fields);
    const step = this.#branch(plan.step);
    this.#recursions.delete(plan.id);
    return this.#carrying({ ...plan, fields: [...plan.fields, ...fields], seed, step }, fields);
  }
}
