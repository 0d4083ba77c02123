import { byId, html } from './elements.js';
import { formatCount } from './format.js';
import { highlight, JAVASCRIPT } from './highlight.js';

const view = byId('code');
let lines = [];

export function showCode(code = '') {
  lines = code ? code.trimEnd().split('\n') : [];
  view.replaceChildren(
    html(
      'div',
      {},
      lines.map((line) => html('div', { class: 'line' }, highlight(line, JAVASCRIPT))),
    ),
  );
  byId('code-size').textContent = code && `${formatCount(lines.length)} lines`;
}

/** Marks a function, with the comments above it, and scrolls to it. */
export function revealFunction(name) {
  const head = lines.findIndex((line) => line.includes(`function ${name}(`));
  if (head < 0) return;
  const end = lines.indexOf(`${/^ */.exec(lines[head])[0]}}`, head);
  const start = lines.findLastIndex((line, index) => index < head && !/^ *\/\//.test(line)) + 1;
  const nodes = [...view.firstChild.children];
  for (const [index, node] of nodes.entries()) node.classList.toggle('chosen', index >= start && index <= end);
  view.scrollTo({ top: nodes[start].offsetTop - 16 });
}
