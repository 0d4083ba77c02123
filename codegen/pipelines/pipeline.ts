import type { LogicalPlan } from '../../src/plan/plan.js';
import { createPipeline, MORSEL_ROWS, runPaced } from '../../src/runtime/engine/driver.js';
import { type Code, comment, join, js } from '../code/code.js';
import type { Row } from '../expressions/row.js';
import type { RowStoreCode, SinkCode } from '../structures/row-store.js';
import { FunctionWriter, type ModuleBuilder } from './module-builder.js';

/** By this many rows V8 has optimized a pipeline, whose calls are short until then. */
const COLD_ROWS = 2_000_000;

/** Fewer rows than this never go to pages, unless memory is tight. */
const PAGED_ROWS = 4096;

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
  /** True once a row of the source may have become several. */
  multiplies = false;
  /** True if that is to be expected. A second such operator goes in the next pipeline. */
  fansOut = false;
  /** False if its rows must be seen in order, or by one thread. */
  isShareable: boolean;
  /** The source's current row, and any other. Present where rows can be read out of turn. */
  source?: { readonly row: Row; readonly estimatedRows: number; at(row: Code): Row };
  /** Writes statements at the top of the loop, given its position, its end, and the source's row at a position. */
  beforeRow: (write: (position: Code, end: Code, rowAt: (position: Code) => Code) => void) => void = () => {};
  /** What a call gives when it has done all its rows. */
  reached: Code = js`end`;
  #output?: RowStoreCode;
  /** How many rows its source may have. */
  readonly sourceRows: number;
  readonly #reads = new Set<RowStoreCode>();
  #pauseCheck?: (work: Code) => void;
  #coldRows = 0;

  constructor(module: ModuleBuilder, source: { name: string; maxRows: number; shareable: boolean }) {
    super(module);
    this.functionName = module.freshName(source.name);
    this.name = module.freshName('pipeline');
    this.maxRows = this.sourceRows = source.maxRows;
    this.isShareable = source.shareable;
    module.pipelines.push(this);
  }

  override get prefersBytes(): boolean {
    return this.module.prefersBytes(this.maxRows);
  }

  /** Whether the rows that reach this point may be so many that a sink should be ready to page them. */
  get mayPage(): boolean {
    const { options, isMemoryTight } = this.module;
    return options.memory !== undefined && this.maxRows > (isMemoryTight ? 1 : PAGED_ROWS);
  }

  /** Says where its rows end up: in a stage, or in a sink of this kind. */
  endIn(store: RowStoreCode, sink?: SinkCode): void {
    this.#output = store;
    store.sink ??= sink;
  }

  /** Writes the step that runs it over rows of its source. */
  step(end: Code, start?: Code): void {
    const { steps, routine } = this.module;
    routine?.pipelines.push(this);
    steps.line(js`yield* run.scan(${this.name}, ${end}, run${start ? js`, ${start}` : js``});`);
  }

  override reads(store: RowStoreCode): void {
    if (store.role === 'shared') this.#reads.add(store);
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
      const later = this.later();
      const rowAt = (at: Code): Code => this.constant('row', selection ? js`${selection.rows}[${at}]` : at);
      this.beforeRow = (write) => later(() => write(index, to, rowAt));
      this.#pauseCheck = (work) => place(js`if (${work} < 0) { end = ${row}; break; }`);
      body(row);
    });
  }

  /** Counts one turn of an inner loop, or `turns` of them. After too many it pauses, so that its host can take results. */
  countWork(turns?: Code): void {
    const work = this.oncePerCall('work', () => {
      const variable = this.localVariable('work', js`${this.name}.work`);
      this.atEnd(js`${this.name}.work = ${variable};`);
      return variable;
    });
    this.#pauseCheck?.(work);
    this.line(turns ? js`${work} -= ${turns};` : js`${work}--;`);
  }

  descriptor(): Code {
    const [{ threads, standalone }, output] = [this.module.options, this.#output];
    const parts = [js`run: ${this.functionName}`, js`done: false`, js`work: 0`];
    if (this.module.hasCostlyCalls && !standalone) parts.push(js`pace: 0`, js`runPaced: ${runPaced}`);
    if (this.#coldRows) parts.push(js`coldRows: ${this.#coldRows}`);
    if (output?.next) parts.push(js`stage: ${output.name}`, js`next: ${output.next.name}`);
    else if (output && !standalone) parts.push(js`sink: ${output.name}`);
    if (threads && this.isShareable) parts.push(js`reads: ${[...this.#reads].map(({ name }) => name)}`);
    if (threads && this.multiplies) parts.push(js`multiplies: true`);
    const fields = js`{ ${join(parts)} }`;
    return js`const ${this.name} = ${standalone ? fields : js`${createPipeline}(${fields})`};`;
  }

  definition(number: number): Code {
    this.atEnd(js`return ${this.reached};`);
    const title = comment(`Pipeline ${number}: ${this.steps.map(({ label }) => label).join(' -> ')}`);
    return js`${title}\n${this.render(js`function ${this.functionName}(start, end)`)}`;
  }
}
