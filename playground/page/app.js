import { showChart } from './chart.js';
import { showCode } from './code-view.js';
import { editorText, setEditorText } from './editor.js';
import { byId, html, markCurrent } from './elements.js';
import { EXAMPLES } from './examples.js';
import { formatCount, formatTime } from './format.js';
import { showPipelines } from './pipeline-view.js';
import { showRows } from './result-table.js';

const worker = new Worker('engine-worker.js', { type: 'module' });
const tables = new Map();
const runLabel = byId('run').firstChild;
let flights;
let latestTask;

function ask(...request) {
  const { port1, port2 } = new MessageChannel();
  worker.postMessage(request, [port2]);
  return new Promise((resolve, reject) => {
    port1.onmessage = ({ data }) => {
      port1.close();
      if ('error' in data) return reject(new Error(data.error));
      if (data.warnings.length > 0) showProblem(data.warnings.join('\n'), 'warning');
      resolve(data.value);
    };
  });
}

function showProblem(text, kind = '') {
  Object.assign(byId('problem'), { textContent: text, className: kind, hidden: !text });
}

function showResult(result) {
  const figures = result
    ? [
        ['rows', formatCount(result.count)],
        ...Object.entries(result.times).map(([name, time]) => [name, formatTime(time)]),
      ]
    : [];
  byId('figures').replaceChildren(
    ...figures.map(([name, text]) => html('div', {}, [html('dt', {}, [name]), html('dd', {}, [text])])),
  );
  if (result) showRows(result);
  else byId('rows').replaceChildren();
  showChart(result);
  showCode(result?.code);
  showPipelines();
}

/** Does one piece of work at a time, as far as the page shows: what an overtaken one finds is dropped. */
async function perform(work) {
  const task = {};
  latestTask = task;
  showProblem('');
  document.body.ariaBusy = 'true';
  runLabel.textContent = 'Stop ';
  try {
    await work(() => task === latestTask);
  } catch (error) {
    if (task !== latestTask) return;
    showResult(undefined);
    showProblem(error.message);
  }
  if (task !== latestTask) return;
  document.body.ariaBusy = 'false';
  runLabel.textContent = 'Run ';
  byId('status').value = '';
}

async function runEditor(isLatest) {
  const sql = editorText();
  byId('status').value = 'Running…';
  const result = await ask('run', sql);
  if (!isLatest()) return;
  showResult(result);
  if (!result.code) return;
  const pipelines = await ask('analyze', sql);
  if (isLatest()) showPipelines(pipelines);
}

function drawTable({ name, count, columns }) {
  const pair = (text, note) => [
    html('span', { class: 'name', title: text }, [text]),
    html('span', { class: 'note' }, [note]),
  ];
  return html('details', { open: '' }, [
    html('summary', {}, pair(name, `${formatCount(count)} rows`)),
    ...columns.map((column) => html('div', { class: 'column' }, pair(column.name, column.type))),
  ]);
}

async function loadFile(file) {
  const name =
    file.name
      .toLowerCase()
      .replace(/(\.\w+)?(\.gz)?$/, '')
      .replace(/[^\p{L}\p{N}]+/gu, '_') || 'data';
  byId('status').value = `Reading ${file.name}…`;
  tables.set(name, drawTable(await ask('load', name, file)));
  byId('tables').replaceChildren(...tables.values());
  return name;
}

function openFiles(files) {
  if (files.length === 0) return;
  markCurrent(byId('examples'));
  perform(async (isLatest) => {
    for (const file of files) setEditorText(`SELECT * FROM "${await loadFile(file)}" LIMIT 100`);
    await runEditor(isLatest);
  });
}

for (const [title, sql] of Object.entries(EXAMPLES)) {
  const button = html('button', { type: 'button' }, [title]);
  button.addEventListener('click', () => {
    markCurrent(byId('examples'), button);
    setEditorText(sql);
    flights ??= fetch('flights.parquet').then(async (response) =>
      loadFile(new File([await response.blob()], 'flights.parquet')),
    );
    perform(async (isLatest) => {
      await flights;
      if (isLatest()) await runEditor(isLatest);
    });
  });
  byId('examples').append(button);
}

worker.addEventListener('error', () =>
  showProblem('The engine did not load. Run `npm ci`, then start the playground again.'),
);
byId('run').addEventListener('click', () => (document.body.ariaBusy === 'true' ? ask('stop') : perform(runEditor)));
byId('sql').addEventListener('input', () => markCurrent(byId('examples')));
byId('file').addEventListener('change', ({ target }) => {
  openFiles([...target.files]);
  target.value = '';
});
addEventListener('keydown', (event) => {
  if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) perform(runEditor);
});
for (const type of ['dragover', 'dragleave', 'drop']) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    document.body.classList.toggle('dragging', type === 'dragover');
    if (type === 'drop') openFiles([...event.dataTransfer.files]);
  });
}

byId('examples').firstChild.click();
