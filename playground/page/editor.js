import { byId, html } from './elements.js';
import { highlight, SQL } from './highlight.js';

const input = byId('sql');
const colours = byId('sql-colours');

function paint() {
  colours.replaceChildren(html('span', {}, highlight(`${input.value}\n`, SQL)));
}

input.addEventListener('input', paint);
input.addEventListener('scroll', () => colours.scrollTo(input.scrollLeft, input.scrollTop));

export const editorText = () => input.value;

export function setEditorText(text) {
  input.value = text;
  paint();
}
