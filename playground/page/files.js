import { byId } from './elements.js';
import { engine } from './engine.js';
import { notify } from './notices.js';
import { hasTable, refreshTables } from './tables.js';
import { perform, showStatus, showWarnings } from './tasks.js';

/** @typedef {{ file: File, options: Record<string, string>, name?: string }} Source */

const ATTEMPTS = 3;
const RETRY_MILLISECONDS = 400;
const COMPRESSION = /\.(gz|zst|bz2|xz)$/;

/** What each table was loaded from. @type {Map<string, Source>} */
export const sources = new Map();

/** `orders.csv` is `orders`. If that is taken it is `orders_csv`, and then `orders_2`. @param {string} fileName */
function freeName(fileName) {
  const whole = fileName.toLowerCase().replace(COMPRESSION, '');
  const [short, long] = [whole.replace(/\.\w+$/, ''), whole].map(
    (text) => text.replace(/[^\p{L}\p{N}]+/gu, '_') || 'data',
  );
  let name = [short, long].find((candidate) => !hasTable(candidate));
  for (let count = 2; name === undefined; count++) if (!hasTable(`${short}_${count}`)) name = `${short}_${count}`;
  if (name !== short) notify('note', `There is a table ${short} already, so ${fileName} is ${name}.`);
  return name;
}

/**
 * Gives the table's name, or reports why there is none. A source with a `name` replaces that table.
 * @param {Source} source @param {AbortSignal} signal @returns {Promise<string | undefined>}
 */
export async function loadFile(source, signal) {
  const { file, options, name = freeName(file.name) } = source;
  showStatus(`Reading ${file.name}…`);
  try {
    await engine.call('load', { name, file, options }, { signal });
    sources.set(name, { file, options, name });
    return name;
  } catch (error) {
    if (error.code === 'CANCELLED') notify('note', `Stopped: ${file.name} was not loaded.`);
    else notify('error', error.message, { label: `Set options for ${file.name}`, act: () => askOptions(source) });
    return undefined;
  } finally {
    await showWarnings();
    await refreshTables();
  }
}

/**
 * Fetches a file that the server offers, and tries again if that fails. Gives undefined after reporting why not.
 * @param {{ url: string, name: string }} served @param {AbortSignal} signal @param {() => void} retry
 */
export async function download({ url, name }, signal, retry) {
  showStatus(`Fetching ${name}…`);
  for (let attempt = 1; ; attempt++) {
    try {
      const response = await fetch(url, { signal });
      if (!response.ok) throw new Error(`the server answered ${response.status}`);
      return new File([await response.blob()], name);
    } catch (error) {
      if (signal.aborted || attempt === ATTEMPTS) {
        const text = signal.aborted ? `Stopped: ${name} was not loaded.` : `Cannot fetch ${name}: ${error.message}`;
        notify(signal.aborted ? 'note' : 'error', text, { label: 'Try again', act: retry });
        return undefined;
      }
      await new Promise((resolve) => setTimeout(resolve, attempt * RETRY_MILLISECONDS));
    }
  }
}

/** Lines of `name = value`. Quotes around a value keep its spaces. @param {string} text */
function parseOptions(text) {
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  return lines.map((line) => {
    const [, name, value = 'true'] = /^\s*([^=]*?)\s*(?:=>?\s*(.*?)\s*)?$/.exec(line);
    return [name, value.replace(/^(['"])(.*)\1$/, '$2')];
  });
}

/** Loads a file again, with the options that the user gives. @param {Source} source */
export function askOptions(source) {
  const dialog = byId('options');
  const form = dialog.querySelector('form');
  const { elements } = form;
  const entries = Object.entries(source.options);
  form.reset();
  byId('options-title').textContent = source.file.name;
  for (const [name, value] of entries) if (elements.namedItem(name)) elements.namedItem(name).value = value;
  const others = entries.filter(([name]) => !elements.namedItem(name));
  elements.others.value = others.map(([name, value]) => `${name} = ${value}`).join('\n');
  form.onsubmit = ({ submitter }) => {
    if (submitter?.value === 'cancel') return;
    const fields = [...new FormData(form)].filter(([name, value]) => name !== 'others' && value !== '');
    const options = Object.fromEntries([...fields, ...parseOptions(elements.others.value)]);
    for (const button of byId('notices').querySelectorAll('button')) {
      if (button.textContent === `Set options for ${source.file.name}`) button.parentNode.remove();
    }
    perform(async (signal) => void (await loadFile({ ...source, options }, signal)));
  };
  dialog.showModal();
}
