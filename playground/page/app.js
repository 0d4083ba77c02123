import { sql } from 'sinter-sql/worker';
import { showChart } from './chart.js';
import { showCode } from './code-view.js';
import { closeSuggestions, editorText, markError, onEdit, quoted, setEditorText } from './editor.js';
import { byId, html, markCurrent } from './elements.js';
import { engine } from './engine.js';
import { EXAMPLES, EXAMPLES_WITHOUT_DATA } from './examples.js';
import { askOptions, download, loadFile, sources } from './files.js';
import { formatCount, formatTime } from './format.js';
import { clearNotices, notify } from './notices.js';
import { showPipelines } from './pipeline-view.js';
import { showRows } from './result-table.js';
import { linkedQuery, linkTo, savedQuery, saveQuery } from './saved-query.js';
import { hasTable, setTableActions } from './tables.js';
import { copy } from './take-out.js';
import { isBusy, perform, showStatus, stop } from './tasks.js';

const SAMPLE = { url: 'flights.parquet', name: 'flights.parquet' };
const served = await (await fetch('files.json')).json();
const examples = served.hasSample ? EXAMPLES : EXAMPLES_WITHOUT_DATA;
/** True until the sample has been loaded, and again when an example is chosen. */
let wantsSample = served.hasSample;
/** The query that the page wrote to show a table. Unlike a user's own, it may be replaced unasked. */
let previewText;

/** @param {Record<string, string>} figures */
function showFigures(figures) {
  const pairs = Object.entries(figures).map(([name, text]) => [html('dt', {}, [name]), html('dd', {}, [text])]);
  byId('figures').replaceChildren(...pairs.map((pair) => html('div', {}, pair)));
}

/** @param {import('../../src/ui/results.js').Answer} answer */
function figuresOf({ count, times }) {
  const entries = Object.entries(times).map(([name, time]) => [name, formatTime(time)]);
  return { rows: formatCount(count), ...Object.fromEntries(entries) };
}

/** @param {import('../../src/ui/results.js').Answer} [answer] */
function showAnswer(answer) {
  showFigures(answer ? figuresOf(answer) : {});
  if (answer) showRows(answer);
  else byId('rows').replaceChildren();
  byId('take-out').hidden = !answer?.columns.length;
  showChart(answer);
  showCode(answer?.code);
  showPipelines();
}

/** The answer is on the page by now, and stays whatever becomes of this. */
async function measure(answer, signal) {
  showStatus('Measuring…');
  try {
    const { again, pipelines } = await engine.call('measure', undefined, { signal });
    if (again !== undefined) showFigures({ ...figuresOf(answer), again: formatTime(again) });
    showPipelines(pipelines);
  } catch (error) {
    if (error.code !== 'CANCELLED') notify('warning', `The pipelines could not be measured: ${error.message}`);
  }
}

/** A query that the user did not ask to run, such as a link's, may only read. */
async function runScript(script, { isAsked }, signal, giveWay) {
  if (wantsSample && /\bflights\b/i.test(script) && !hasTable('flights')) {
    const file = await download(SAMPLE, signal, runEditor);
    if (!file || !(await loadFile({ file, options: {} }, signal))) return;
    wantsSample = false;
  }
  showStatus('Running…');
  let answer;
  try {
    answer = await engine.call('run', { script, mayChange: isAsked }, { signal });
  } catch (error) {
    if (error.code === 'CANCELLED') notify('note', `Stopped. ${error.message}`);
    else if (!isAsked && /not allowed/.test(error.message)) notify('note', 'This changes data, so it waits for Run.');
    else notify('error', error.message);
    if (script === editorText()) markError(error);
  }
  showAnswer(answer);
  if (isAsked) byId('result').scrollIntoView({ block: 'nearest' });
  giveWay();
  if (answer?.code) await measure(answer, signal);
}

function runEditor({ isAsked = true } = {}) {
  const script = editorText();
  saveQuery(script, { atOnce: true });
  if (isAsked) clearNotices();
  closeSuggestions();
  markError();
  perform((signal, giveWay) => runScript(script, { isAsked }, signal, giveWay));
}

const previewOf = (...name) => `SELECT * FROM ${name.map(quoted).join('.')} LIMIT 100`;

function preview(text) {
  previewText = text;
  setEditorText(text);
  markCurrent(byId('examples'));
}

/** @param {(File | { url: string, name: string })[]} files @param {{ show?: boolean }} [options] */
function openFiles(files, { show = true } = {}) {
  if (files.length === 0) return;
  clearNotices();
  perform(async (signal, giveWay) => {
    let last;
    for (const given of files) {
      const file = given instanceof File ? given : await download(given, signal, () => openFiles([given]));
      last = (file && (await loadFile({ file, options: {} }, signal))) ?? last;
    }
    if (last === undefined || signal.aborted || !show) return;
    const text = editorText();
    const isOwn = text.trim() !== '' && text !== previewText && !Object.values(examples).includes(text);
    if (isOwn) notify('note', `Below is the start of ${last}. Your query is unchanged.`);
    else preview(previewOf(last));
    await runScript(previewOf(last), { isAsked: true }, signal, giveWay);
  });
}

setTableActions((table) => {
  const { catalog, schema, name, isInDefaultSchema } = table;
  const source = isInDefaultSchema && sources.get(name);
  const drop = sql`DROP ${sql.raw(table.isView ? 'VIEW' : 'TABLE')} ${sql.id(catalog, schema, name)}`;
  return {
    Show() {
      preview(isInDefaultSchema ? previewOf(name) : previewOf(catalog, schema, name));
      runEditor();
    },
    ...(source && { Options: () => askOptions(sources.get(name)) }),
    Remove: () =>
      perform(async () => {
        await engine.exec(drop);
        if (source) sources.delete(name);
      }),
  };
});

for (const [title, text] of Object.entries(examples)) {
  const button = html('button', { type: 'button' }, [title]);
  button.addEventListener('click', () => {
    markCurrent(byId('examples'), button);
    setEditorText(text);
    wantsSample = served.hasSample;
    runEditor();
  });
  byId('examples').append(button);
}

onEdit((text, isTyped) => {
  saveQuery(text);
  if (isTyped) markCurrent(byId('examples'));
});
byId('run').addEventListener('click', () => (isBusy() ? stop() : runEditor()));
byId('link').addEventListener('click', () => copy(byId('link'), linkTo(editorText())));
byId('file').addEventListener('change', ({ target }) => {
  openFiles([...target.files]);
  target.value = '';
});
addEventListener('keydown', ({ key, ctrlKey, metaKey }) => {
  if (key === 'Enter' && (ctrlKey || metaKey) && !document.querySelector('dialog[open]')) runEditor();
});
addEventListener('hashchange', () => {
  if (linkedQuery() === undefined) return;
  setEditorText(linkedQuery());
  clearNotices();
  runEditor({ isAsked: false });
});
for (const type of ['dragover', 'dragleave', 'drop']) {
  // Capturing, since the editor would take a file for text to insert.
  const take = (event) => {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle('dragging', type === 'dragover');
    if (type === 'drop') openFiles([...event.dataTransfer.files]);
  };
  addEventListener(type, take, { capture: true });
}

const saved = savedQuery()?.trim() ? savedQuery() : undefined;
const isOwn = saved !== undefined && !Object.values(examples).includes(saved);
const showsFile = served.files.length > 0 && !isOwn && linkedQuery() === undefined;
openFiles(served.files, { show: showsFile });
if (!showsFile) {
  setEditorText(saved ?? Object.values(examples)[0]);
  markCurrent(byId('examples'), byId('examples').children[Object.values(examples).indexOf(editorText())]);
  runEditor({ isAsked: false });
}
