import { setCompletions } from './editor.js';
import { byId, html } from './elements.js';
import { engine } from './engine.js';
import { formatCount } from './format.js';

/**
 * @typedef {{ catalog: string, schema: string, name: string, isInDefaultSchema: boolean, isView: boolean,
 *   rowCount?: number, columns: { name: string, type: string }[] }} Table
 * @typedef {(table: Table) => Record<string, () => void>} Actions
 */

/** @type {Table[]} */
let tables = [];
/** @type {Actions} */
let actionsOf = () => ({});
let functions;

/** @param {Actions} actions gives a table's buttons, by label */
export function setTableActions(actions) {
  actionsOf = actions;
}

/** @param {string} name */
export const hasTable = (name) => tables.some((table) => table.isInDefaultSchema && table.name === name);

/** @param {Table} table @param {Set<string>} folded */
function drawTable(table, folded) {
  const pair = (text, note) => [
    html('span', { class: 'name', title: text }, [text]),
    html('span', { class: 'note', title: note }, [note]),
  ];
  const name = table.isInDefaultSchema ? table.name : `${table.schema}.${table.name}`;
  const { rowCount } = table;
  const size = rowCount === undefined ? 'view' : `${formatCount(rowCount)} ${rowCount === 1 ? 'row' : 'rows'}`;
  const buttons = Object.entries(actionsOf(table)).map(([label, act]) => {
    const button = html('button', { type: 'button', class: 'action', 'aria-label': `${label} ${name}` }, [label]);
    button.addEventListener('click', act);
    return button;
  });
  return html('details', { 'data-name': name, ...(folded.has(name) ? {} : { open: '' }) }, [
    html('summary', {}, pair(name, size)),
    ...table.columns.map((column) => html('div', { class: 'column' }, pair(column.name, column.type))),
    html('div', { class: 'actions' }, buttons),
  ]);
}

export async function refreshTables() {
  const listed = await engine.call('tables');
  if (functions && JSON.stringify(listed) === JSON.stringify(tables)) return;
  functions ??= await engine.call('functions');
  tables = listed;
  const list = byId('tables');
  const folded = new Set([...list.querySelectorAll('details:not([open])')].map(({ dataset }) => dataset.name));
  list.replaceChildren(...tables.map((table) => drawTable(table, folded)));
  setCompletions(tables, functions);
}
