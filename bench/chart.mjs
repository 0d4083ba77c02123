// Draws the ratios of one `--json` file as an SVG: node bench/chart.mjs tpch.json > docs/tpch.svg
import { readFileSync } from 'node:fs';

const { runs } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const COLOURS = ['#c2571a', '#2a6f97'];
const [LEFT, TOP, HEIGHT, STEP, BAR] = [44, 44, 200, 34, 13];

const ratios = runs.map(({ warm, duckdb }) => warm.map(({ time }, index) => time / duckdb[index].time));
const most = Math.max(1, Math.ceil(4 * Math.max(...ratios.flat())) / 4);
const { queries } = runs[0];
const width = LEFT + STEP * queries.length + 12;
const yOf = (ratio) => (TOP + HEIGHT * (1 - ratio / most)).toFixed(1);
const label = (x, y, text, anchor = 'start') => `<text x="${x}" y="${y}" text-anchor="${anchor}">${text}</text>`;

const grid = Array.from({ length: 4 * most + 1 }, (_, step) => step / 4).flatMap((ratio) => [
  `<path d="M${LEFT} ${yOf(ratio)}H${width - 12}" stroke="${ratio === 1 ? '#333' : '#ddd'}"/>`,
  label(LEFT - 6, Number(yOf(ratio)) + 4, ratio.toFixed(2), 'end'),
]);
const bars = ratios.flatMap((series, run) =>
  series.map((ratio, index) => {
    const [x, height] = [LEFT + 4 + STEP * index + BAR * run, ((HEIGHT * ratio) / most).toFixed(1)];
    return `<rect x="${x}" y="${yOf(ratio)}" width="${BAR - 1}" height="${height}" fill="${COLOURS[run]}"/>`;
  }),
);
const names = queries.map(({ name }, index) => label(LEFT + STEP * (index + 0.5), TOP + HEIGHT + 16, name, 'middle'));
const legend = runs.flatMap(({ threads }, run) => [
  `<rect x="${width - 190 + 95 * run}" y="14" width="10" height="10" fill="${COLOURS[run]}"/>`,
  label(width - 175 + 95 * run, 23, `${threads} ${threads === 1 ? 'thread' : 'threads'}`),
]);
const title = "Sinter's warm time over DuckDB's (lower is faster; 1.00 is DuckDB)";

console.log(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${TOP + HEIGHT + 28}" font-family="sans-serif" font-size="12">
<title>${title}</title>
<rect width="100%" height="100%" fill="#fff"/>
${[label(LEFT, 23, title), ...legend, ...grid, ...bars, ...names].join('\n')}
</svg>`);
