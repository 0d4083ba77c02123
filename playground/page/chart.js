import { byId, svg } from './elements.js';
import { formatCompact } from './format.js';

const MOST_BARS = 40;
const MARGIN = { top: 48, right: 22, bottom: 34, left: 52 };

const figure = byId('chart');
let current;

/** Where a cell lies along an axis, or NaN. A time without an offset is read as UTC, which has no gaps. */
function placeOf(text, scale) {
  if (text === null || !scale) return Number.NaN;
  return scale === 'number' ? Number(text) : Date.parse(/T[\d:.]+$/.test(text) ? `${text}Z` : text);
}

/** A chart suits a whole result whose first column tells the rows apart and whose last is a number. */
function chooseChart({ columns, rows, count }) {
  if (columns.length < 2 || columns.at(-1).scale !== 'number' || rows.length < count) return undefined;
  const points = rows
    .filter((row) => row.at(-1) !== null && Number.isFinite(Number(row.at(-1))))
    .map((row) => ({
      key: placeOf(row[0], columns[0].scale),
      label: row[0] ?? 'NULL',
      text: row.at(-1),
      value: Number(row.at(-1)),
    }));
  if (points.length < 2 || new Set(points.map((point) => point.label)).size < points.length) return undefined;
  const title = `${columns.at(-1).name} by ${columns[0].name}`;
  const rises = points.every(({ key }, index) => Number.isFinite(key) && (index === 0 || key > points[index - 1].key));
  if (points.length > MOST_BARS) return rises ? { title, points, draw: drawLine } : undefined;
  return { title, points, draw: drawBars };
}

/** Round steps that span the values and zero. */
function valueTicks(values) {
  const [min, max] = [Math.min(0, ...values), Math.max(0, ...values)];
  const rough = (max - min || 1) / 5;
  const step = [1, 2, 5, 10]
    .map((factor) => factor * 10 ** Math.floor(Math.log10(rough)))
    .find((size) => size >= rough);
  const [first, last] = [Math.floor(min / step), Math.ceil(max / step)];
  return Array.from({ length: Math.max(last - first, 1) + 1 }, (_, index) => (first + index) * step);
}

const tooltip = ({ label, text }) => [svg('title', {}, [`${label}: ${text}`])];

function drawBars(points, width, y) {
  const band = width / points.length;
  const x = (index) => MARGIN.left + band * (index + 0.5);
  const size = Math.min(band * 0.7, 48);
  const marks = points.map((point, index) => {
    const [top, bottom] = [y(Math.max(point.value, 0)), y(Math.min(point.value, 0))];
    return svg(
      'rect',
      { class: 'bar', x: x(index) - size / 2, y: top, width: size, height: Math.max(bottom - top, 1), rx: 3 },
      tooltip(point),
    );
  });
  return { x, marks };
}

function drawLine(points, width, y) {
  const [first, last] = [points[0].key, points.at(-1).key];
  const x = (index) => MARGIN.left + (width * (points[index].key - first)) / (last - first);
  const path = points.map((point, index) => `${x(index)},${y(point.value)}`).join(' ');
  const marks = [
    svg('polygon', { class: 'area', points: `${x(0)},${y(0)} ${path} ${x(points.length - 1)},${y(0)}` }),
    svg('polyline', { class: 'trace', points: path }),
    ...points.map((point, index) =>
      svg('circle', { class: 'point', cx: x(index), cy: y(point.value), r: 4 }, tooltip(point)),
    ),
  ];
  return { x, marks };
}

/** As many as fit side by side. */
function keyLabels(points, x, top, right) {
  const labels = [];
  let free = 0;
  for (const [index, { label }] of points.entries()) {
    const text = label.length > 14 ? `${label.slice(0, 13)}…` : label;
    const reach = Math.max(text.length, 2) * 3.5 + 3;
    if (x(index) - reach < free || x(index) + reach > right) continue;
    free = x(index) + reach;
    labels.push(svg('text', { x: x(index), y: top, 'text-anchor': 'middle' }, [text]));
  }
  return labels;
}

function paint() {
  if (!current) return;
  const { title, points, draw } = current;
  const { clientWidth: width, clientHeight: height } = figure;
  const ticks = valueTicks(points.map((point) => point.value));
  const floor = height - MARGIN.bottom;
  const y = (value) => floor - ((floor - MARGIN.top) * (value - ticks[0])) / (ticks.at(-1) - ticks[0]);
  const { x, marks } = draw(points, Math.max(width - MARGIN.left - MARGIN.right, 1), y);
  const heat = svg(
    'linearGradient',
    { id: 'heat', gradientUnits: 'userSpaceOnUse', x1: 0, x2: 0, y1: MARGIN.top, y2: floor },
    [svg('stop', { 'stop-color': '#ffd27a' }), svg('stop', { offset: 1, 'stop-color': '#ff5d3b' })],
  );
  const grid = ticks.flatMap((tick) => [
    svg('line', { class: 'grid', x1: MARGIN.left, x2: width - MARGIN.right, y1: y(tick), y2: y(tick) }),
    svg('text', { x: MARGIN.left - 9, y: y(tick) + 4, 'text-anchor': 'end' }, [formatCompact(tick + 0)]),
  ]);
  const heading = svg('text', { class: 'heading', x: 18, y: 26 }, [title]);
  const parts = [heat, heading, ...grid, ...marks, ...keyLabels(points, x, floor + 19, width)];
  figure.replaceChildren(svg('svg', { width, height, role: 'img', 'aria-label': title }, parts));
}

new ResizeObserver(paint).observe(figure);

export function showChart(result) {
  current = result && chooseChart(result);
  // An empty figure is hidden, and so has no size to draw in.
  figure.replaceChildren(...(current ? [svg('svg', {})] : []));
  paint();
}
