import { byId, html } from './elements.js';
import { formatCell, formatCount } from './format.js';

export function showRows({ columns, rows, count }) {
  const alignment = (column) => (column.isNumeric ? 'numeric' : '');
  const heads = columns.map((column) =>
    html('th', { class: alignment(column) }, [column.name, html('small', {}, [column.type])]),
  );
  const cell = (value, position) =>
    html('td', { class: `${alignment(columns[position])} ${value === null ? 'null' : ''}` }, [formatCell(value)]);
  const table = html('table', {}, [
    html('thead', {}, [html('tr', {}, heads)]),
    html(
      'tbody',
      {},
      rows.map((row) => html('tr', {}, row.map(cell))),
    ),
  ]);
  const notes =
    columns.length === 0
      ? ['Done.']
      : count === 0
        ? ['No rows.']
        : count > rows.length
          ? [`And ${formatCount(count - rows.length)} more.`]
          : [];
  byId('rows').replaceChildren(table, ...notes.map((note) => html('p', {}, [note])));
}
