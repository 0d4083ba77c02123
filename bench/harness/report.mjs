import { cpus } from 'node:os';

/** @typedef {{ atMost?: number, atLeast?: number }} Target */

/** At least three significant digits, or a dash for a figure that is missing. @param {number} [value] */
export function figure(value) {
  if (!Number.isFinite(value)) return '-';
  return value >= 100 ? value.toFixed(0) : value.toPrecision(3);
}

/** @param {number[]} values */
export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** A query's name, with the number that selects it. @param {import('./measure.mjs').Query} query */
export const title = ({ number, name }) => (name === `Q${number}` ? name : `${number} ${name}`);

export const machine = () => `Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`;

/** Prints Markdown, ready for the documentation. @param {string[]} head @param {string[][]} rows */
export function printTable(head, rows) {
  const widths = head.map((cell, column) => Math.max(cell.length, ...rows.map((row) => row[column].length)));
  const pad = (cell, column) => (column ? cell.padStart(widths[column]) : cell.padEnd(widths[column]));
  const rule = widths.map((width, column) => (column ? ':' : '-').padStart(width, '-'));
  console.log(`\n${[head, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n')}\n`);
}

/** @param {string} label @param {number} value @param {Target} [target] */
export function printFigure(label, value, { atMost, atLeast } = {}) {
  const met = atMost ? value <= atMost : value >= atLeast;
  const verdict = Number.isFinite(value) ? (met ? 'met' : 'MISSED') : 'not measured';
  const target = atMost || atLeast ? `  target ${atMost ? `<= ${atMost}` : `>= ${atLeast}`}: ${verdict}` : '';
  console.log(`${label.padEnd(52)} ${figure(value).padStart(8)}${target}`);
}

/** @param {string} label @param {string} error */
export function reportFailure(label, error) {
  console.log(`FAILED ${label}: ${error}`);
  process.exitCode = 1;
}

/**
 * @param {string} engine
 * @param {import('./measure.mjs').Query[]} queries @param {import('./measure.mjs').Outcome[]} outcomes
 */
export function reportFailures(engine, queries, outcomes) {
  for (const error of new Set(outcomes.map((outcome) => outcome.error).filter(Boolean))) {
    const names = queries.filter((_, index) => outcomes[index].error === error).map(({ name }) => name);
    reportFailure(`${engine}, ${names.join(', ')}`, error);
  }
}

/** @param {number[]} values */
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
