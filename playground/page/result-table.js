import { byId, html } from './elements.js';
import { formatCount } from './format.js';

/** A longer cell, or one of several lines, is shortened until it is opened. */
const SHOWN_CHARACTERS = 60;

/** @param {string} title @param {string} text */
function showWhole(title, text) {
  byId('cell-title').textContent = title;
  byId('cell-text').textContent = text;
  byId('cell').showModal();
}

/** @param {string | null} text @param {{ name: string, scale?: string }} column */
function drawCell(text, { name, scale }) {
  const alignment = scale === 'number' ? 'numeric' : '';
  if (text === null) return html('td', { class: `${alignment} null` }, ['NULL']);
  const [start] = text.match(new RegExp(`^.{0,${SHOWN_CHARACTERS}}`, 'u'));
  if (scale || start === text) return html('td', { class: alignment }, [text]);
  const more = html('button', { type: 'button', class: 'more', title: 'Show the whole value' }, [`${start}…`]);
  more.addEventListener('click', () => showWhole(name, text));
  return html('td', {}, [more]);
}

/** @param {import('../../src/ui/results.js').Answer} answer */
export function showRows({ columns, rows, count }) {
  const heads = columns.map(({ name, type, scale }) =>
    html('th', { class: scale === 'number' ? 'numeric' : '' }, [name, html('small', { title: type }, [type])]),
  );
  const body = rows.map((row) =>
    html(
      'tr',
      {},
      row.map((text, position) => drawCell(text, columns[position])),
    ),
  );
  const parts = [html('table', {}, [html('thead', {}, [html('tr', {}, heads)]), html('tbody', {}, body)])];
  if (count === 0) parts.push(html('p', {}, [columns.length === 0 ? 'Done.' : 'No rows.']));
  if (count > rows.length)
    parts.push(html('p', {}, [`And ${formatCount(count - rows.length)} more. Downloads have them all.`]));
  byId('rows').replaceChildren(...parts);
  byId('rows').scrollTo(0, 0);
}
