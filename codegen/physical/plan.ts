// The physical plan: the logical plan with every choice that can be made before any code is written. It is plain data.
// What depends on the ranges of computed values, such as direct addressing, is left to the structures.

import type { ColumnId, Expr, SortKey } from '../../src/plan/expr.js';
import type {
  Aggregate,
  Filter,
  Join,
  Limit,
  LogicalPlan,
  Project,
  Recursive,
  Reference,
  Scan,
  Sort,
  Union,
  Unnest,
  Values,
  Window,
  With,
} from '../../src/plan/plan.js';
import type { Bound } from '../../src/plan/properties/bounds.js';

/** The columns that operators above will read. */
export type Needs = ReadonlySet<ColumnId>;

interface Operator<Node extends LogicalPlan> {
  readonly kind: Node['kind'];
  readonly node: Node;
  readonly needs: Needs;
}

interface Unary<Node extends LogicalPlan> extends Operator<Node> {
  readonly input: PhysicalPlan;
}

/** A join's promise to test the values of one of its build side's keys in scans of its probe side. */
export interface KeyFilterPlan {
  /** The position of the key. */
  readonly key: number;
  readonly columns: readonly ColumnId[];
  /** The share of the scanned rows that is expected to pass. */
  readonly share: number;
}

export interface PhysicalScan extends Operator<Scan> {
  readonly filter: Filter | undefined;
  readonly keyFilters: readonly KeyFilterPlan[];
  /** The first key of a top-k that reads it. Its rows may come in any order. */
  readonly bestFirst?: { readonly id: ColumnId; readonly ascending: boolean };
}

/** Bounds on a join's build side, which is sorted by the first. A nearest join's is sorted by its `order`. */
export interface RangePlan {
  readonly first: Bound | undefined;
  readonly second: Bound | undefined;
  readonly order?: readonly SortKey[];
}

/** A join by the roles of its sides. */
export interface PhysicalJoin extends Operator<Join> {
  readonly build: PhysicalPlan;
  readonly probe: PhysicalPlan;
  readonly buildsLeft: boolean;
  readonly keys: readonly { readonly build: Expr; readonly probe: Expr; readonly nullSafe: boolean }[];
  readonly residual: readonly Expr[];
  /** Present if the rows of a bucket are searched, and not gone through. */
  readonly range: RangePlan | undefined;
  /** The build side's columns that the residual or the operators above read. */
  readonly payload: Needs;
  /** No probe row has two matches. */
  readonly isUnique: boolean;
  /** Files' footers suggest the same. It goes through all matches, but needs no stage to keep their number down. */
  readonly seemsUnique: boolean;
  readonly keyFilters: readonly KeyFilterPlan[];
  /** Its probe side goes through a stage, so that both sides can go to pages if the build side outgrows memory. */
  readonly maySpill: boolean;
  /** Whether it does so as soon as the table outgrows the cache. `hashed`: unless its keys can address one directly. */
  readonly prefersPieces: 'never' | 'hashed' | 'always';
}

export interface PhysicalAggregate extends Unary<Aggregate> {
  /** Those that are needed. */
  readonly aggregates: Aggregate['aggregates'];
  /** The order of the input can show, so one thread reads it. */
  readonly keepsOrder: boolean;
  /** Its input goes to pages as it is, and each piece of that is grouped by itself. */
  readonly partitionsInput: boolean;
  /** How many groups are expected, if its input is large enough to make room for all of them beforehand. */
  readonly plannedGroups: number | undefined;
}

export interface PhysicalSort extends Unary<Sort> {
  /** It has taken in the limit above it, and leaves out this many rows. */
  readonly skip: Expr | undefined;
  /** Filters of its input that it applies itself, to the rows that beat a top-k's bound. */
  readonly lateFilters?: readonly Expr[];
}

export interface RankLimit {
  readonly count: number;
  /** Whether rows that tie count as one. */
  readonly isDense: boolean;
}

export interface PhysicalWindow extends Unary<Window> {
  /** Those that are needed. */
  readonly functions: Window['functions'];
  /** The filter above keeps only the first rows of each partition. */
  readonly rankLimit: RankLimit | undefined;
}

/** One input of a union, with the field that each of its columns feeds. */
export interface PhysicalBranch {
  readonly plan: PhysicalPlan;
  readonly feeds: readonly (readonly [field: ColumnId, source: ColumnId])[];
}

export interface PhysicalUnion extends Operator<Union> {
  readonly branches: readonly PhysicalBranch[];
}

export interface PhysicalWith extends Unary<With> {
  readonly definition: PhysicalPlan;
}

export interface PhysicalRecursive extends Operator<Recursive> {
  readonly seed: PhysicalBranch;
  readonly step: PhysicalBranch;
}

export type PhysicalValues = Operator<Values>;
export type PhysicalReference = Operator<Reference>;
export type PhysicalFilter = Unary<Filter>;
export type PhysicalProject = Unary<Project>;
export type PhysicalLimit = Unary<Limit>;
export type PhysicalUnnest = Unary<Unnest>;

export type PhysicalPlan =
  | PhysicalScan
  | PhysicalValues
  | PhysicalFilter
  | PhysicalProject
  | PhysicalJoin
  | PhysicalAggregate
  | PhysicalWindow
  | PhysicalSort
  | PhysicalLimit
  | PhysicalUnion
  | PhysicalUnnest
  | PhysicalWith
  | PhysicalRecursive
  | PhysicalReference;

export interface MemoryOptions {
  /** The limit that was set, if one was. */
  readonly limit?: number;
  machine(): number;
  readonly canSpill: boolean;
}

export interface PlanOptions {
  /** Tables in memory are passed to each run, and only their schemas are relied on. */
  readonly generic?: boolean;
  /** Every logical node keeps an operator of its own, so that its rows can be counted. */
  readonly analyze?: boolean;
  /** Registered tables are treated as large ones, whatever their size. */
  readonly allTablesLarge?: boolean;
  /** Absent for a bundle, whose rows never go to pages. */
  readonly memory?: MemoryOptions;
  /** Everything that can go to pages is made ready to, whatever its size. */
  readonly pagesEarly?: boolean;
}
