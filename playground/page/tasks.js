// One piece of work at a time, in the order asked for. Stop ends the one under way and all that wait.

import { byId } from './elements.js';
import { engine } from './engine.js';
import { notify } from './notices.js';
import { refreshTables } from './tables.js';

/** @typedef {{ controller: AbortController, givesWay: boolean }} Task */

/** @type {Set<Task>} */
const tasks = new Set();
let queue = Promise.resolve();

export const isBusy = () => tasks.size > 0;

/** @param {string} text */
export function showStatus(text) {
  byId('status').value = text;
}

function showState() {
  document.body.ariaBusy = String(isBusy());
  byId('run').firstChild.textContent = isBusy() ? 'Stop ' : 'Run ';
  if (!isBusy()) showStatus('');
}

export function stop() {
  for (const { controller } of tasks) controller.abort('stopped');
}

export async function showWarnings() {
  for (const warning of await engine.call('takeWarnings')) notify('warning', warning);
}

/**
 * Work that `givesWay` is dropped for the next that is asked for. It says so once it no longer changes anything.
 * @param {(signal: AbortSignal, giveWay: () => void) => Promise<void>} work
 */
export function perform(work) {
  for (const { controller, givesWay } of tasks) if (givesWay) controller.abort('overtaken');
  const task = { controller: new AbortController(), givesWay: false };
  const giveWay = () => {
    task.givesWay = true;
    if ([...tasks].at(-1) !== task) task.controller.abort('overtaken');
  };
  tasks.add(task);
  showState();
  queue = queue
    .then(() => (task.controller.signal.aborted ? undefined : work(task.controller.signal, giveWay)))
    .finally(() => Promise.all([showWarnings(), refreshTables()]))
    .catch((error) => notify('error', error.message))
    .finally(() => {
      tasks.delete(task);
      showState();
    });
}
