const isoDay = (milliseconds) => new Date(milliseconds).toISOString().slice(0, 10);

/** One spelling for a value, whichever engine gave it. The two zeros are one value, as are 1.5 and 1.50. */
function spell(value, kind) {
  if (value === null) return 'NULL';
  if (kind === 'text') return JSON.stringify(value);
  if (kind === 'date') return isoDay(value instanceof Date ? value.getTime() : value.days * 86_400_000);
  const text = String(value);
  return text.includes('.') && !text.includes('e') ? text.replace(/\.?0*$/, '') : text;
}

/** Rows, each an array or an object of cells, as lines that are equal just for equal results. */
export function toLines(rows, { kinds, isOrdered }) {
  const lines = rows.map((row) =>
    Object.values(row)
      .map((value, index) => spell(value, kinds[index]))
      .join(' | '),
  );
  return isOrdered ? lines : lines.sort();
}

/** Says how two results differ, or nothing if they do not. */
export function differenceOf(actual, expected) {
  if (actual.length === expected.length && actual.every((line, index) => line === expected[index])) return undefined;
  const without = (lines, others) => {
    const counts = new Map();
    for (const line of others) counts.set(line, (counts.get(line) ?? 0) + 1);
    return lines.filter((line) => counts.set(line, (counts.get(line) ?? 0) - 1).get(line) < 0);
  };
  const show = (lines) => lines.slice(0, 5).join('; ') || 'none';
  const [extra, missing] = [without(actual, expected), without(expected, actual)];
  if (extra.length + missing.length === 0) return `the same rows in another order: ${show(actual)}`;
  return `${actual.length} rows against ${expected.length}; only here: ${show(extra)}; only there: ${show(missing)}`;
}
