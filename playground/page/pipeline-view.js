import { revealFunction } from './code-view.js';
import { byId, html, markCurrent } from './elements.js';
import { formatCount, formatTime } from './format.js';

const list = byId('pipelines');

const toNumber = (text) => (text === undefined ? undefined : Number(text.replaceAll(',', '')));

/** A line of EXPLAIN ANALYZE: `name: step [5 rows] -> step  [9 rows in, 0.12 ms]`. */
function parsePipeline(line) {
  const [, name, body, rowsIn, milliseconds] =
    /^(\S+): (.*?)(?: +\[([\d,]+) rows? in, ([\d.]+) ms\])?$/.exec(line) ?? [];
  const steps = body?.split(' -> ').map((step, index) => {
    const [, label, rows] = /^(.*?)(?: \[([\d,]+) rows?\])?$/.exec(step);
    return { label, rows: toNumber(rows ?? (index === 0 ? rowsIn : undefined)) };
  });
  return steps ? [{ name, steps, milliseconds: toNumber(milliseconds) ?? 0 }] : [];
}

function drawSteps(steps) {
  return steps.flatMap(({ label, rows }, index) => {
    const role = index === 0 ? 'source' : index === steps.length - 1 ? 'sink' : 'middle';
    const box = html('span', { class: `step ${role}`, title: label }, [label]);
    if (role === 'sink' && rows === undefined) return [box];
    return [box, html('span', { class: 'flow' }, [rows === undefined ? '' : formatCount(rows)])];
  });
}

export function showPipelines(text = '') {
  const pipelines = text.split('\n').flatMap(parsePipeline);
  const times = pipelines.map((pipeline) => pipeline.milliseconds);
  const total = times.reduce((sum, time) => sum + time, 0) || 1;
  const lanes = pipelines.map(({ name, steps, milliseconds }) => {
    const share = html('span', { class: 'share' });
    share.style.setProperty('--share', `${Math.max((100 * milliseconds) / total, 2)}%`);
    const lane = html('button', { class: 'pipeline', type: 'button' }, [
      html('span', { class: 'steps' }, drawSteps(steps)),
      html('span', { class: 'cost' }, [formatTime(milliseconds), share]),
    ]);
    lane.addEventListener('click', () => {
      markCurrent(list, lane);
      revealFunction(name);
    });
    return lane;
  });
  list.replaceChildren(...lanes);
  lanes[times.indexOf(Math.max(...times))]?.click();
}
