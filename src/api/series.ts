import { evaluateConstants } from '../execution/constants.js';
import { castTo } from '../plan/builder/index.js';
import type { Literal } from '../plan/expr.js';
import type { StreamSource, TableSource } from '../plan/table-source.js';
import type { Batch } from '../runtime/column.js';
import { fail } from '../runtime/errors.js';
import { addExact } from '../runtime/exact.js';
import { addIntervalInZone, addIntervalToTimestamp, timeZone } from '../runtime/temporal/index.js';
import type { Exact, Interval, Value } from '../runtime/value.js';
import type { CatalogEntry, TableFunction } from '../sql/statement.js';
import { pick } from '../storage/catalog/computed-table.js';
import { batchFromRows } from '../storage/column-builder.js';
import { INT64, INTERVAL, type SqlType, timestampType } from '../types/sql-type.js';
import { sameType, typeName } from '../types/type-name.js';

const BATCH_ROWS = 16384;

const seriesSources = /* @__PURE__ */ new WeakSet<TableSource>();

/** A built-in series, unlike any other stream, gives the same rows at each scan. */
export const isSeries = (source: TableSource): boolean => seriesSources.has(source);

/** A series is made batch by batch, so a LIMIT can end one of any length. */
function seriesTable(name: string, type: SqlType, estimatedRows: number, batches: () => Iterable<Batch>): CatalogEntry {
  const schema = [{ name: 'value', type, nullable: false }];
  const source: StreamSource = {
    kind: 'stream',
    name,
    schema,
    estimatedRows,
    *scan(request) {
      for (const batch of batches()) yield pick(batch, request);
    },
  };
  seriesSources.add(source);
  return { kind: 'table', source };
}

/** Casts the arguments to `types`, once `accepts` has passed each that is not NULL. */
function valuesOf(
  name: string,
  args: readonly Literal[],
  types: SqlType[],
  accepts: (readonly SqlType['kind'][])[],
): Value[] {
  return args.map((arg, index) => {
    if (arg.type.kind !== 'null' && !accepts[index].includes(arg.type.kind)) {
      fail(
        'TYPE',
        `Argument ${index + 1} of ${name} must be of the kind ${accepts[index].join(' or ')}, not ${typeName(arg.type)}`,
      );
    }
    if (arg.value === null || sameType(arg.type, types[index])) return arg.value;
    const [value] = evaluateConstants([castTo(arg, types[index])]);
    if (value instanceof Error) throw value;
    return value;
  });
}

function* integerBatches(start: bigint, step: bigint, count: bigint): Generator<Batch> {
  const fits = (limit: number): boolean =>
    [start, start + step * count, step].every((bound) => bound > -limit && bound < limit);
  const size = Math.min(Number(count), BATCH_ROWS);
  const numbers = fits(2 ** 31) ? new Int32Array(size) : fits(2 ** 53) ? new Float64Array(size) : undefined;
  const stride = addExact(0, step);
  let next = addExact(0, start);
  for (let left = count; left > 0; left -= BigInt(size)) {
    const length = Math.min(Number(left), size);
    const values = numbers ?? new Array<Exact>(length);
    if (numbers) next = fill(numbers, length, next as number, stride as number);
    else for (let row = 0; row < length; row++, next = addExact(next, stride)) (values as Exact[])[row] = next;
    yield { length, columns: [{ values }] };
  }
}

function fill(numbers: Int32Array | Float64Array, length: number, first: number, step: number): number {
  let next = first;
  for (let row = 0; row < length; row++, next += step) numbers[row] = next;
  return next;
}

function integerSeries(name: string, args: readonly Literal[], includesEnd: boolean): CatalogEntry {
  const values = valuesOf(name, args, [INT64, INT64, INT64], [['int'], ['int'], ['int']]);
  if (values.includes(null)) return seriesTable(name, INT64, 0, () => []);
  const [start, end, step = 1n] = (values.length === 1 ? [0, values[0]] : values).map((value) =>
    BigInt(value as Exact),
  );
  if (step === 0n) fail('PLAN', `The step of ${name} cannot be zero`);
  const direction = step > 0n ? 1n : -1n;
  const span = (end - start) * direction - (includesEnd ? 0n : 1n);
  const count = span < 0n ? 0n : span / (step * direction) + 1n;
  return seriesTable(name, INT64, Number(count), () => integerBatches(start, step, count));
}

function timeSeries(name: string, args: readonly Literal[], includesEnd: boolean): CatalogEntry {
  if (args.length !== 3) fail('PLAN', `${name} over dates or timestamps takes a start, an end and an interval`);
  const zone = args[0].type.kind === 'timestamp' ? args[0].type.zone : null;
  const type = timestampType('nanosecond', zone);
  const values = valuesOf(
    name,
    args,
    [type, type, INTERVAL],
    [['timestamp', 'date'], ['timestamp', 'date'], ['interval']],
  );
  if (values.includes(null)) return seriesTable(name, type, 0, () => []);
  const [start, end, step] = values as [Exact, Exact, Interval];
  const rules = zone === null ? undefined : timeZone(zone);
  const after = (ticks: Exact): Exact =>
    rules ? addIntervalInZone(ticks, 1e9, step, rules) : addIntervalToTimestamp(ticks, 1e9, step);
  const second = after(start);
  if (second === start) fail('PLAN', `The step of ${name} cannot be zero`);
  const isBefore = (a: Exact, b: Exact): boolean => (second > start ? a < b : a > b);

  const estimate = Math.ceil(Number(BigInt(end) - BigInt(start)) / Number(BigInt(second) - BigInt(start)));
  return seriesTable(name, type, Math.max(estimate, 0), function* () {
    let rows: Exact[][] = [];
    for (let ticks = start; isBefore(ticks, end) || (includesEnd && ticks === end); ) {
      rows.push([ticks]);
      const next = after(ticks);
      if (!isBefore(ticks, next)) fail('EXECUTION', `The step of ${name} does not always go the same way`);
      ticks = next;
      if (rows.length < BATCH_ROWS) continue;
      yield batchFromRows([{ name, type }], rows);
      rows = [];
    }
    if (rows.length > 0) yield batchFromRows([{ name, type }], rows);
  });
}

function series(name: string, includesEnd: boolean): [string, TableFunction] {
  const call: TableFunction = (args) => {
    if (args.length < 1 || args.length > 3) fail('PLAN', `${name} takes 1 to 3 arguments, not ${args.length}`);
    const isTemporal = args.some(({ type }) => type.kind === 'timestamp' || type.kind === 'date');
    return (isTemporal ? timeSeries : integerSeries)(name, args, includesEnd);
  };
  return [name, call];
}

/** The built-in table functions. */
export const SERIES_FUNCTIONS: ReadonlyMap<string, TableFunction> = new Map([
  series('generate_series', true),
  series('range', false),
]);
