import { BOOLEAN, DATE32, FLOAT64, INT64, type SqlType, timestampType } from '../../types/sql-type.js';

const isDay = (text: string): boolean =>
  /^\d{4}-\d\d-\d\d$/.test(text) && new Date(`${text}T00:00:00Z`).toJSON()?.startsWith(text) === true;

/** A type is taken only if it keeps all that the text says: `007` and `1.10` stay text. */
const CANDIDATES: readonly (readonly [SqlType, (text: string) => boolean])[] = [
  [INT64, (text) => /^(0|-?[1-9]\d{0,18})$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text)],
  [FLOAT64, (text) => /^-?\d+(\.\d+)?$/.test(text) && String(Number(text)) === text.replace(/\.0$/, '')],
  [DATE32, isDay],
  [
    timestampType('microsecond'),
    (text) => isDay(text.slice(0, 10)) && /^[ T]([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{1,6})?$/.test(text.slice(10)),
  ],
  [BOOLEAN, (text) => text === 'true' || text === 'false'],
];

/** The type that all the values of a partition column have. Undefined is text. */
export function partitionType(values: readonly (string | null)[]): SqlType | undefined {
  const texts = [...new Set(values)].filter((text): text is string => text !== null && text !== 'NULL');
  return texts.length > 0 ? CANDIDATES.find(([, fits]) => texts.every(fits))?.[0] : undefined;
}
