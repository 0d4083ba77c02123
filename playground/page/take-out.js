// Copies or downloads the whole result, not only the rows that are shown.

import { byId, html } from './elements.js';
import { engine } from './engine.js';
import { notify } from './notices.js';
import { perform, showStatus } from './tasks.js';

/** @param {string} format @param {object} options @returns {Promise<Blob>} */
function encode(format, options = {}) {
  return new Promise((resolve, reject) => {
    perform(async (signal) => {
      showStatus('Writing…');
      await engine.call('encode', { format, options }, { signal }).then(resolve, reject);
    });
  });
}

/** @param {HTMLElement} button @param {string | Promise<string>} text */
export async function copy(button, text) {
  // Safari lets a page copy only within the click, but will wait for a promise.
  const blob = Promise.resolve(text).then((content) => new Blob([content], { type: 'text/plain' }));
  try {
    await Promise.all([blob, navigator.clipboard.write([new ClipboardItem({ 'text/plain': blob })])]);
    button.classList.add('done');
    setTimeout(() => button.classList.remove('done'), 1500);
  } catch (error) {
    notify('error', `Cannot copy: ${error.message}`);
  }
}

/** @param {string} format */
async function save(format) {
  try {
    const href = URL.createObjectURL(await encode(format));
    html('a', { href, download: `result.${format}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  } catch (error) {
    notify('error', error.message);
  }
}

// Tabs make cells when the text is pasted into a spreadsheet.
byId('copy').addEventListener('click', () =>
  copy(
    byId('copy'),
    encode('csv', { delimiter: '\t' }).then((blob) => blob.text()),
  ),
);
for (const button of byId('take-out').querySelectorAll('[data-format]')) {
  button.addEventListener('click', () => save(button.dataset.format));
}
