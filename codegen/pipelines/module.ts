import { type ColumnId, type Expr, isLambdaParameter } from '../../src/plan/expr.js';
import { operandsOf } from '../../src/plan/expr-tree.js';
import type { LogicalPlan } from '../../src/plan/plan.js';
import { fieldsOf } from '../../src/plan/plan-tree.js';
import { type Code, HELPER_MARK, join, js } from '../code/code.js';
import { compileExpr } from '../expressions/compile.js';
import { type Cell, lazyCell } from '../expressions/row.js';
import { planPhysical } from '../physical/planner.js';
import { fromNullable, isTrue, toNullable } from '../values/scalar.js';
import { type GenerateOptions, ModuleBuilder } from './module-builder.js';
import { produceResult, type ResultColumn } from './result.js';

export interface ModuleSource {
  /** `function createQuery(runtime, inputs) {...}`: a factory that closes over nothing. */
  readonly source: string;
  /** The same without the first parameter, for a file that imports `helpers` from the runtime. */
  readonly importingSource: string;
  readonly helpers: readonly string[];
}

export interface GeneratedModule extends ModuleSource {
  /** What the factory must be handed, and what its pipelines do. */
  readonly parts: Pick<
    ModuleBuilder,
    | 'columns'
    | 'specialized'
    | 'passedTables'
    | 'streams'
    | 'externals'
    | 'parameters'
    | 'counted'
    | 'hasCostlyCalls'
    | 'pipelines'
  >;
  readonly result: readonly ResultColumn[];
}

function assemble(sections: readonly Code[]): ModuleSource {
  const filled = sections.filter(({ text }) => text !== '');
  const pieces = join(filled, js`\n\n`).text.split(HELPER_MARK);
  const used = new Set<string>();
  for (let index = 1; index < pieces.length; index += 2) used.add(pieces[index]);
  const helpers = [...used].sort();
  const body = `${pieces.join('')}\n}`;
  return {
    source: `function createQuery(runtime, inputs) {\nconst { ${helpers.join(', ')} } = runtime;\n${body}`,
    importingSource: `function createQuery(inputs) {\n${body}`,
    helpers,
  };
}

/** A pipeline with costly calls starts on this few rows, so that time and memory are checked before much is spent. */
const FIRST_PACE = 4;

const lines = (statements: readonly Code[]): Code =>
  join(
    statements.filter(({ text }) => text !== ''),
    js`\n`,
  );

/** Generates the module for an optimized plan. Its factory gives an `Instance`. */
export function generateModule(plan: LogicalPlan, options: GenerateOptions = {}): GeneratedModule {
  const module = new ModuleBuilder(options);
  const result = produceResult(planPhysical(plan, options), fieldsOf(plan), module);
  // A pipeline is written before the one that its stage feeds, whose descriptor must come first.
  const descriptors = module.pipelines.toReversed().map((pipeline) => pipeline.descriptor());
  descriptors.push(
    ...module.stores.map((store) => store.sinkDescriptor()),
    ...module.tasks.map((task) => task.descriptor),
  );
  const tasks = module.tasks.length > 0 ? js`, tasks: ${module.tasks.map(({ name }) => name)}` : js``;
  const pipelines = module.pipelines.map(({ name }) => name);
  if (module.hasCostlyCalls && !options.standalone) {
    module.begin.line(js`for (const pipeline of ${pipelines}) pipeline.pace = ${FIRST_PACE};`);
  }
  const hasStreams = module.streams.length > 0;
  const instance = js`begin, execute, result: ${result.store}, toRows: ${result.toRows}, pipelines: ${pipelines}${tasks}`;
  const sections = [
    lines([...(hasStreams ? [js`const batches = [];`] : []), ...module.declarations.map((declare) => declare())]),
    ...module.pipelines.map((pipeline, index) => pipeline.definition(index + 1)),
    ...module.functions,
    lines(descriptors),
    module.begin.render(js`function begin(run)`),
    module.steps.render(js`function* execute(run)`),
    js`return { ${instance}${hasStreams ? js`, batches` : js``} };`,
  ];
  return { ...assemble(sections), parts: module, result: result.columns };
}

/** Generates a module whose factory gives `begin`, and a function for each of these expressions without columns. */
export function generateConstants(exprs: readonly Expr[]): Functions {
  const module = new ModuleBuilder({});
  const functions = exprs.map((expr) =>
    module.define('constant', js``, (out) => out.line(js`return ${toNullable(compileExpr(expr, new Map(), out))};`)),
  );
  return assembleFunctions(module, functions);
}

/** The same for predicates. Each function takes an array of values for each of `columns`, and a row's number. */
export function generateTests(predicates: readonly Expr[]): Functions & { readonly columns: readonly ColumnId[] } {
  const module = new ModuleBuilder({});
  const columns = new Map<ColumnId, Cell>();
  const note = (expr: Expr): void => {
    if (expr.kind === 'column' && !isLambdaParameter(expr.id) && !columns.has(expr.id)) {
      const value = js`columns[${columns.size}][row]`;
      columns.set(
        expr.id,
        lazyCell((out) => fromNullable(out, expr.type, out.constant('cell', value))),
      );
    }
    operandsOf(expr).forEach(note);
  };
  predicates.forEach(note);
  const functions = predicates.map((expr) =>
    module.define('test', js`columns, row`, (out) => out.line(js`return ${isTrue(compileExpr(expr, columns, out))};`)),
  );
  return { ...assembleFunctions(module, functions), columns: [...columns.keys()] };
}

type Functions = ModuleSource & Pick<ModuleBuilder, 'externals'>;

function assembleFunctions(module: ModuleBuilder, functions: readonly Code[]): Functions {
  const sections = [
    lines(module.declarations.map((declare) => declare())),
    ...module.functions,
    module.begin.render(js`function begin(run)`),
    js`return { begin, functions: ${functions} };`,
  ];
  return { ...assemble(sections), externals: module.externals };
}
