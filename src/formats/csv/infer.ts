import { NULL, UTF8 } from '../../types/sql-type.js';
import { checkCancelled } from '../damage.js';
import type { FormatContext } from '../file-format.js';
import { converterOf } from '../text/convert.js';
import { advised, excerpt, Flaw } from '../text/flaw.js';
import type { SampleSize } from '../text/sample.js';
import { type TextFile, withWindow } from '../text/text-file.js';
import { isYear } from './header.js';
import type { Layout } from './layout.js';
import { nullTest } from './nulls.js';
import { ColumnProfile } from './profile.js';
import { QUOTED, Tokenizer } from './tokenizer.js';
import { provenSeparators, type Verdict, verdictOn } from './verdict.js';

interface Sample {
  readonly profiles: readonly ColumnProfile[];
  readonly isComplete: boolean;
  /** The first cell of the last row of a complete sample. */
  readonly lastLabel?: string;
}

function takeSample(
  text: TextFile,
  layout: Layout,
  size: SampleSize,
  { options, signal }: FormatContext,
): Promise<Sample> {
  const patterns = [
    options.timestampTzFormat,
    options.timestampFormat,
    options.datetimeFormat,
    options.dateFormat,
  ].filter((pattern) => typeof pattern === 'string');
  const isNull = nullTest(options);
  const profiles = layout.names.map(() => new ColumnProfile(patterns, isNull === undefined));
  const addRow = (tokenizer: Tokenizer): void => {
    const { starts, ends, forms } = tokenizer;
    for (let index = Math.min(tokenizer.count, profiles.length) - 1; index >= 0; index--) {
      const profile = profiles[index];
      if (starts[index] === ends[index] && forms[index] === QUOTED) profile.hasEmptyText = true;
      if (profile.isSettled || starts[index] === ends[index]) continue;
      if (isNull ? isNull(tokenizer.textOf(index)) : profile.addBytes(tokenizer, index)) continue;
      const cell = tokenizer.textOf(index).trim();
      if (cell !== '') profile.add(cell);
    }
  };
  return withWindow(text.window(layout.start), async (window) => {
    const tokenizer = new Tokenizer(text, window, layout.dialect, options.ignoreErrors ? () => {} : undefined);
    let lastLabel: string | undefined;
    try {
      for (let rows = 0; ; await window.advance()) {
        checkCancelled(signal);
        for (tokenizer.prepare(); tokenizer.next(); rows++) {
          if (rows >= size.rows || window.offset + tokenizer.recordStart > layout.start + size.bytes) {
            return { profiles, isComplete: false };
          }
          // The scan reports a row of the wrong width. Its values are not in their columns, so they tell nothing.
          if (tokenizer.count < profiles.length && !options.truncatedRows) continue;
          if (options.ignoreErrors && tokenizer.firstExtra(profiles.length) >= 0) continue;
          addRow(tokenizer);
          if (window.isLast && tokenizer.limit - window.position < 64 && !tokenizer.isBlank())
            lastLabel = tokenizer.textOf(0);
        }
        if (window.isLast) return { profiles, isComplete: true, lastLabel };
      }
    } catch (error) {
      // The rows before a flaw can still be read, and the scan reports it.
      if (!(error instanceof Flaw)) throw error;
    }
    return { profiles, isComplete: false };
  });
}

export interface Inference extends Pick<Sample, 'profiles' | 'isComplete'> {
  readonly verdicts: readonly Verdict[];
  /** Warnings about the file as a whole. */
  readonly doubts: readonly string[];
}

/** Whether each column with a type has a value of that type for its name. */
function isHeaderData({ header }: Layout, verdicts: readonly Verdict[]): boolean {
  const typed = [...verdicts.entries()].filter(([, { type }]) => type !== UTF8 && type !== NULL);
  const fits = (cell: string, { type, spelling }: Verdict): boolean =>
    !isYear(cell) && converterOf(type, { ...spelling, isGuessed: true })(cell) !== null;
  return typed.length > 0 && typed.every(([index, verdict]) => fits(header?.[index] ?? '', verdict));
}

export async function inferColumns(
  text: TextFile,
  layout: Layout,
  size: SampleSize,
  context: FormatContext,
): Promise<Inference> {
  const { options } = context;
  const { profiles, isComplete, lastLabel = '' } = await takeSample(text, layout, size, context);
  const evidence = { options, delimiter: layout.dialect.delimiter, proven: provenSeparators(profiles), isComplete };
  const verdicts = profiles.map((profile) => verdictOn(profile, evidence));
  const doubts: string[] = [];
  if (layout.header && isHeaderData(layout, verdicts)) {
    doubts.push(
      `the first row, ${excerpt(layout.names.join())}, was taken for the header. If it is data, set hasHeader to false${advised(context, { hasHeader: false })}`,
    );
  }
  if (/^\s*(grand )?(total|sum)s?\b/i.test(lastLabel)) {
    doubts.push(`the last row, ${excerpt(lastLabel)}, looks like totals. It is read as data: leave it out with WHERE`);
  }
  return { profiles, isComplete, verdicts, doubts };
}
