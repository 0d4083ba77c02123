import type { ColumnDefinition } from '../../types/sql-type.js';
import type { InferredTable, InputFile, ReadContext, TableInference } from '../file-format.js';
import { matchColumns, SchemaMerger } from '../table/merge-schemas.js';
import { checkStatedNames, statedTypes } from '../text/column-types.js';
import { advised } from '../text/flaw.js';
import { sampleSize } from '../text/sample.js';
import { withText } from '../text/text-file.js';
import { inferColumns } from './infer.js';
import { detectLayout, estimatedRows } from './layout.js';
import type { ColumnProfile } from './profile.js';
import { type Habits, provenSeparators, type Verdict, verdictOn } from './verdict.js';

/** What the files of a table have shown between them, by their delimiter. */
export type CsvFindings = ReadonlyMap<number, readonly { readonly name: string; readonly habits: Habits }[]>;

interface PooledColumn {
  readonly name: string;
  readonly profile: ColumnProfile;
  /** Of each file that has the column, judged alone. */
  readonly verdicts: { readonly file: string; readonly verdict: Verdict }[];
}

/** Files with one delimiter. Another delimiter comes with other ways to write numbers, so it proves nothing here. */
interface Pool {
  readonly columns: PooledColumn[];
  isComplete: boolean;
}

/** Infers the columns of several files from their samples taken together. */
export class CsvInference implements TableInference {
  readonly #context: ReadContext;
  readonly #pools = new Map<number, Pool>();

  constructor(context: ReadContext) {
    this.#context = context;
  }

  add(file: InputFile): Promise<number> {
    const context = this.#context;
    return withText(file, context, async (text) => {
      const layout = await detectLayout(text, context);
      const inference = await inferColumns(text, layout, sampleSize(context.options), context);
      for (const doubt of inference.doubts) context.warn(`${text.name}: ${doubt}`);
      const pool = this.#pools.get(layout.dialect.delimiter) ?? { columns: [], isComplete: true };
      this.#pools.set(layout.dialect.delimiter, pool);
      pool.isComplete &&= inference.isComplete;
      const named = layout.names.map((name) => ({ name }));
      for (const [index, position] of matchColumns(named, pool.columns).entries()) {
        const [profile, alone] = [inference.profiles[index], { file: text.name, verdict: inference.verdicts[index] }];
        if (position < 0) pool.columns.push({ ...named[index], profile, verdicts: [alone] });
        else {
          pool.columns[position].profile.merge(profile);
          pool.columns[position].verdicts.push(alone);
        }
      }
      return estimatedRows(text, layout);
    });
  }

  finish(place: string): InferredTable {
    const { options } = this.#context;
    const merger = new SchemaMerger(true);
    const stated = statedTypes(options);
    const findings = new Map<number, { name: string; habits: Habits }[]>();
    for (const [delimiter, { columns, isComplete }] of this.#pools) {
      const proven = provenSeparators(columns.map(({ profile }) => profile));
      const verdicts = columns.map(({ profile }) => verdictOn(profile, { options, delimiter, proven, isComplete }));
      const schema = columns.map((column, index): ColumnDefinition => {
        const { name } = column;
        return { name, type: stated.get(name) ?? this.#settle(column, verdicts[index], place), nullable: true };
      });
      merger.add(schema, place);
      findings.set(
        delimiter,
        columns.map(({ name }, index) => ({ name, habits: verdicts[index].habits })),
      );
    }
    checkStatedNames(stated, merger.columns, place);
    const columns = merger.columns.map((column) => ({ ...column, type: stated.get(column.name) ?? column.type }));
    return { columns, findings };
  }

  /** Where files contradict each other, as on the order of dates, but each is sure of its own way, each keeps it. */
  #settle({ name, verdicts }: PooledColumn, together: Verdict, place: string): ColumnDefinition['type'] {
    const warn = (file: string, { doubt, advice }: Verdict): void => {
      if (doubt) this.#context.warn(`${file}: the column ${name} ${doubt}${advised(this.#context, advice)}`);
    };
    if (together.type.kind === 'string' && together.doubt) {
      const merger = new SchemaMerger(true);
      for (const { file, verdict } of verdicts) merger.add([{ name, type: verdict.type, nullable: true }], file);
      const [{ type }] = merger.columns;
      if (type.kind !== 'string') {
        for (const { file, verdict } of verdicts) warn(file, verdict);
        return type;
      }
    }
    warn(verdicts.find(({ verdict }) => verdict.doubt === together.doubt)?.file ?? place, together);
    return together.type;
  }
}
