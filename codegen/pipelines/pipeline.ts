import type { LogicalPlan } from '../../src/plan/plan.js';
import { MORSEL_ROWS } from '../../src/runtime/engine/driver.js';
import { type Code, comment, join, js } from '../code/code.js';
import type { RowStoreCode } from '../structures/row-store.js';
import { FunctionWriter, type ModuleBuilder } from './module-builder.js';

/** A pipeline that has multiplied its rows this far pauses, so that its host can take results and check the time. */
const WORK_PER_CALL = 65536;
/** By this many rows V8 has optimized a pipeline, whose calls are short until then. */
const COLD_ROWS = 2_000_000;

const FEW_ROWS = 2048;

export interface Sink {
  readonly store: RowStoreCode;
  /** Writes the function that takes in another thread's rows. Without it they are appended in order. */
  readonly merge?: () => Code;
}

/**
 * Writes one pipeline: a function over a morsel. Consumers write into the body of its innermost loop, where
 * `continue` always means "done with this row".
 */
export class PipelineWriter extends FunctionWriter {
  readonly functionName: Code;
  /** The object that the driver is given. */
  readonly name: Code;
  readonly steps: { readonly label: string; readonly node?: LogicalPlan }[] = [];
  /** No more rows than this reach the point that is being written, in a whole run. */
  maxRows: number;
  /** True once a row of the source may have become several. A second such operator goes in the next pipeline. */
  multiplies = false;
  /** False if its rows must be seen in order, or by one thread. */
  isShareable: boolean;
  /** Whether, in the end, its descriptor lets threads share it. */
  isShared = false;
  sink?: Sink;
  feeds?: { readonly stage: RowStoreCode; readonly next: () => PipelineWriter };
  readonly #reads = new Set<RowStoreCode>();
  readonly #isStaged: boolean;
  #pauseCheck?: (work: Code) => void;
  #coldRows = 0;

  constructor(module: ModuleBuilder, source: { name: string; maxRows: number; shareable: boolean; staged?: boolean }) {
    super(module);
    this.functionName = module.freshName(source.name);
    this.name = module.freshName('pipeline');
    this.maxRows = source.maxRows;
    this.isShareable = source.shareable;
    this.#isStaged = source.staged ?? false;
    module.pipelines.push(this);
  }

  override get prefersBytes(): boolean {
    const { generic, allTablesLarge } = this.module.options;
    return !generic && (allTablesLarge === true || this.maxRows > FEW_ROWS);
  }

  override reads(store: RowStoreCode): void {
    if (!store.isStage) this.#reads.add(store);
  }

  describe(label: string, node?: LogicalPlan): void {
    this.steps.push({ label, node });
  }

  /** The loop over the morsel, or over the rows of it that a selection vector lists. */
  forEachRow(body: (row: Code) => void, selection?: { readonly rows: Code; readonly count: Code }): void {
    if (this.maxRows > MORSEL_ROWS / 4) this.#coldRows = COLD_ROWS;
    else if (this.module.options.allTablesLarge) this.#coldRows = 1;
    const index = this.names.fresh(selection ? 'at' : 'row');
    const [from, to] = selection ? [js`0`, selection.count] : [js`start`, js`end`];
    this.block(js`for (let ${index} = ${from}; ${index} < ${to}; ${index}++)`, () => {
      const row = selection ? this.constant('row', js`${selection.rows}[${index}]`) : index;
      const place = this.reserve();
      this.#pauseCheck = (work) => place(js`if (${work} > ${WORK_PER_CALL}) { end = ${row}; break; }`);
      body(row);
    });
  }

  /** Counts one turn of an inner loop, or `turns` of them. */
  countWork(turns?: Code): void {
    const work = this.oncePerCall('work', () => {
      const variable = this.localVariable('work', js`${this.name}.work`);
      this.atEnd(js`${this.name}.work = ${variable};`);
      return variable;
    });
    this.#pauseCheck?.(work);
    this.line(turns ? js`${work} += ${turns};` : js`${work}++;`);
  }

  /** Decides about threads, which may write a merge function, so it comes before any function is put out. */
  descriptor(): Code {
    const parts = [js`run: ${this.functionName}`, js`done: false`, js`work: 0`];
    if (this.#coldRows) parts.push(js`coldRows: ${this.#coldRows}`);
    if (this.feeds) parts.push(js`stage: ${this.feeds.stage.name}`, js`next: ${this.feeds.next().name}`);
    const sharing = this.module.options.threads && !this.#isStaged ? this.#sharing() : undefined;
    this.isShared = sharing !== undefined;
    if (sharing) parts.push(js`sharing: ${sharing}`);
    return js`const ${this.name} = { ${join(parts)} };`;
  }

  #sharing(): Code | undefined {
    const chain: PipelineWriter[] = [this];
    for (let last: PipelineWriter = this; last.feeds; chain.push(last)) last = last.feeds.next();
    const { sink } = chain[chain.length - 1];
    if (!sink || !chain.every((pipeline) => pipeline.isShareable)) return undefined;
    const reads = [...new Set(chain.flatMap((pipeline) => [...pipeline.#reads]))].filter(
      (store) => store !== sink.store,
    );
    const merge = sink.merge && this.module.once(sink, sink.merge);
    return js`${{ reads: reads.map(({ name }) => name), sink: sink.store.name, ...(merge && { merge }) }}`;
  }

  source(number: number): Code {
    this.atEnd(js`return end;`);
    const title = comment(`Pipeline ${number}: ${this.steps.map(({ label }) => label).join(' -> ')}`);
    return js`${title}\n${this.render(js`function ${this.functionName}(start, end)`)}`;
  }
}
