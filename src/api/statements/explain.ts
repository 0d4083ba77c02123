import { compile } from '../../execution/compile.js';
import type { CompiledQuery, PipelineReport } from '../../execution/compiled-query.js';
import { scan } from '../../plan/builder/index.js';
import type { LogicalPlan } from '../../plan/plan.js';
import { formatPlan } from '../../plan/print/format-plan.js';
import { estimateRows } from '../../plan/properties/estimates.js';
import type { ScanRequest, StreamSource } from '../../plan/table-source.js';
import type { Batch } from '../../runtime/column.js';
import { columnsNamed, computedTable, pick, type Row } from '../../storage/catalog/computed-table.js';
import { batchFromRows } from '../../storage/column-builder.js';
import { Executable } from '../executable.js';
import { Execution } from '../execution.js';
import { HeldQuery } from '../held-query.js';
import { sourcesOf } from '../plan-rewrite.js';

export interface ExplainOptions {
  /** Adds the plan as it was built, and after each rule that changed it. */
  readonly verbose?: boolean;
  /** Runs the query, and adds real rows and times. */
  readonly analyze?: boolean;
  /** Gives the generated source instead of the plan. */
  readonly code?: boolean;
}

const POLL_MILLISECONDS = 10;
const SCHEMA = columnsNamed('plan_type', 'plan');

const rowsText = (count: number): string =>
  `${Math.round(count).toLocaleString('en-US')} ${Math.round(count) === 1 ? 'row' : 'rows'}`;
const timeText = (milliseconds: number): string => `${milliseconds.toFixed(2)} ms`;

function pipelineText({ name, steps, rows, milliseconds }: PipelineReport, query: CompiledQuery): string {
  const stepText = ({ label, node }: PipelineReport['steps'][number]): string => {
    const count = node && query.rowsOf(node);
    return count === undefined ? label : `${label} [${rowsText(count)}]`;
  };
  const measured = milliseconds === undefined ? '' : `  [${rowsText(rows ?? 0)} in, ${timeText(milliseconds)}]`;
  return `${name}: ${steps.map(stepText).join(' -> ')}${measured}`;
}

function planRows(plan: LogicalPlan, query: CompiledQuery): Row[] {
  const annotate = (node: LogicalPlan): string => {
    const [actual, estimate] = [query.rowsOf(node), rowsText(estimateRows(node))];
    return actual === undefined ? `about ${estimate}` : `${rowsText(actual)}, estimated ${estimate}`;
  };
  return [
    ['logical_plan', formatPlan(plan, annotate)],
    ['pipelines', query.pipelines.map((pipeline) => pipelineText(pipeline, query)).join('\n')],
  ];
}

/** The optimized plan, with `verbose` the rows that tell how it came about, and the row of a cluster. */
function optimizeWithHistory(
  executable: Executable,
  hasCluster: boolean,
  verbose = false,
): [LogicalPlan, Row[], Row[]] {
  const history: Row[] = verbose ? [['initial_logical_plan', formatPlan(executable.plan)]] : [];
  const observe = (rule: string, after: LogicalPlan): void => {
    const text = formatPlan(after);
    if (text !== history[history.length - 1][1]) history.push([`logical_plan after ${rule}`, text]);
  };
  const { plan, explain } = executable.runnable(true, verbose ? observe : undefined);
  return [plan, history, hasCluster ? [['cluster', explain()]] : []];
}

/** Gives empty batches until the rows are there, so that the query that reads them can time out or be cancelled. */
async function* awaitRows(work: (signal: AbortSignal) => Promise<Row[]>, request: ScanRequest): AsyncGenerator<Batch> {
  const controller = new AbortController();
  const result = work(controller.signal);
  try {
    for (let rows: Row[] = []; rows.length === 0; ) {
      rows = await Promise.race([result, new Promise<Row[]>((resolve) => setTimeout(resolve, POLL_MILLISECONDS, []))]);
      yield pick(batchFromRows(SCHEMA, rows), request);
    }
  } finally {
    controller.abort();
    await result.catch(() => {});
  }
}

/** A table that explains `subject` whenever it is read, so that it is as lazy as any other query. */
export function explain(subject: Execution, { verbose, analyze, code }: ExplainOptions): Execution {
  const { session } = subject;
  const executable = new Executable(session, subject.barePlan);

  function describe(): Row[] {
    if (code) return [['code', executable.specialized().query.code]];
    const [plan, history, sent] = optimizeWithHistory(executable, session.cluster !== undefined, verbose);
    return [...history, ...planRows(plan, compile(plan, session.compileOptions)), ...sent];
  }

  async function measure(signal: AbortSignal): Promise<Row[]> {
    const options = subject.runOptions({ signal });
    const started = performance.now();
    const [plan, history, sent] = optimizeWithHistory(executable, session.cluster !== undefined, verbose);
    const query = compile(plan, { ...session.compileOptions, analyze: true });
    const compiled = performance.now();
    let count = 0;
    for await (const { length } of HeldQuery.over(query, sourcesOf(plan)).stream(options)) count += length;
    const times = `optimized and compiled in ${timeText(compiled - started)}, run in ${timeText(performance.now() - compiled)}`;
    return [...history, ...planRows(plan, query), ...sent, ['summary', `${rowsText(count)}; ${times}`]];
  }

  const described = computedTable('explain', SCHEMA, describe);
  const source: StreamSource =
    analyze && !code ? { ...described, scan: (request) => awaitRows(measure, request) } : described;
  return new Execution(session, scan(source, []));
}
