// Spark's parser of CSV forgives what ours reads in another way, so it only cuts the files into lines and drops their
// headers. The lines are cut into cells by a pattern, and one that does not fit it fails the query.

import { CR, LF, NONE, QUOTE } from '../../formats/csv/dialect.js';
import { detectLayout, type Layout } from '../../formats/csv/layout.js';
import type { Field } from '../../formats/csv/row-reader.js';
import { withWindow } from '../../formats/text/text-file.js';
import { quoteText, refuse } from '../sql/text.js';
import type { Reading, ReadingRequest } from './file-table.js';
import { inspectText, parsedValue, requireOptions, unusual } from './text-values.js';

const LINE = 'sinter_line';
const CELLS = 'sinter_cells';

async function commonLayout(request: ReadingRequest): Promise<Layout> {
  const { definition, stored, files } = request;
  const { options, declared } = definition.layout;
  const names = stored.map(({ name }) => name);
  let common: Layout | undefined;
  for (const file of files) {
    const reject = (flaw: string): never => refuse(`'${file.name}' ${flaw}`);
    const layout = await inspectText(request, file, async (text) => {
      const found = await detectLayout(
        text,
        { ...definition.services, warn() {}, options },
        declared ? names : undefined,
      );
      const head = await withWindow(text.window(text.start, text.end, found.start + 1), ({ bytes }) =>
        bytes.slice(0, found.start - text.start),
      );
      const lines = new TextDecoder().decode(head).match(/[^\r\n]+/g)?.length ?? 0;
      return lines === Number(options.hasHeader !== false) ? found : reject('has lines above its header');
    });
    const { quote, escape: escapeMark, comment, trim, lineEnds, delimiter } = layout.dialect;
    if (quote !== QUOTE || escapeMark !== NONE || comment !== NONE || trim || lineEnds[0] !== LF || lineEnds[1] !== CR)
      reject('has unusual quotes, comments, spaces or line ends');
    if (!/[,;|\t]/.test(String.fromCharCode(delimiter))) reject('has an unusual delimiter');
    if (layout.hasQuotedLineBreaks) reject('has line breaks within values');
    if (layout.names.length < 2 || layout.names.join('\n') !== names.join('\n'))
      reject("has one column, or others than the table's");
    common ??= layout;
    if (delimiter !== common.dialect.delimiter || layout.isAllQuoted !== common.isAllQuoted)
      reject('differs from the files before it');
  }
  return common ?? refuse('it has no files');
}

/** For each column, how the files spell it: the cells that are NULL, or undefined if a point may mean something else. */
async function nullMarkers({ source, stored }: ReadingRequest): Promise<(readonly string[] | undefined)[]> {
  const columns = stored.map((column) => source.schema.indexOf(column));
  const parts = (await source.describeScan({ columns, filters: [] }))?.parts ?? [];
  return stored.map(({ type }, position) => {
    const fields = parts.map(({ part }) => (part as { fields: readonly Field[] } | undefined)?.fields[position]);
    const hasPoint = type.kind === 'float' || type.kind === 'decimal';
    if (hasPoint && fields.some((field) => !field || field.spelling.decimalSeparator === ',')) return undefined;
    return [...new Set(['', ...fields.flatMap((field) => field?.markers ?? [])])];
  });
}

export async function csvReading(request: ReadingRequest): Promise<Reading> {
  requireOptions(request, ['hasHeader', 'delimiter']);
  const { options, declared } = request.definition.layout;
  const { dialect, names, isAllQuoted } = await commonLayout(request);
  const markers = await nullMarkers(request);
  const mark = String.fromCharCode(dialect.delimiter);
  const cell = `("(?:[^"]++|"")*+"|(?!")[^${mark}]*+)[${mark}]`;
  const matches = (text: string, pattern: string): string => `${text} RLIKE ${quoteText(`^${pattern}\\z`)}`;
  const ended = `concat(${LINE}, ${quoteText(mark)})`;
  const reject = unusual('this line:', LINE);
  const isRow = [
    `CASE WHEN contains(${LINE}, '\\uFFFD') THEN ${reject}`,
    `WHEN ${matches(LINE, `[\\x00-\\x20${mark}]*+`)} THEN ${declared ? reject : 'FALSE'}`,
    `WHEN ${matches(LINE, `[\\x00-\\x20"${mark}]*+`)} THEN ${reject}`,
    `WHEN ${matches(ended, `(?:${cell}){${names.length}}`)} THEN TRUE ELSE ${reject} END`,
  ].join(' ');
  const cells = `IF(contains(${LINE}, '"'), regexp_extract_all(${ended}, ${quoteText(cell)}), split(${LINE}, ${quoteText(`[${mark}]`)}))`;
  return {
    format: 'csv',
    options: { header: String(options.hasHeader !== false), sep: '\x01\x02', quote: '', escape: '', mode: 'FAILFAST' },
    fields: [`${LINE} STRING`],
    isInspected: true,
    from: (name) => `(SELECT *, ${cells} AS ${CELLS} FROM ${name} WHERE ${isRow})`,
    column(column, alias) {
      const position = names.indexOf(column.name);
      const raw = `get(${alias}.${CELLS}, ${position})`;
      const quoted = `replace(substring(${raw}, 2, length(${raw}) - 2), '""', '"')`;
      const text = `IF(startswith(${raw}, '"'), ${isAllQuoted ? `nullif(${quoted}, '')` : quoted}, nullif(${raw}, ''))`;
      if (column.type.kind === 'string') return text;
      return parsedValue(
        text,
        column,
        markers[position] ?? refuse(`the numbers of '${column.name}' may have decimal commas`),
      );
    },
  };
}
