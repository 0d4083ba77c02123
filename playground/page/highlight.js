import { html } from './elements.js';

export const SQL_WORDS =
  `all and as asc between by case cast create cross delete desc distinct drop else end except exists explain
  false filter from full group having in inner insert intersect interval into is join left like limit not null offset on or
  order outer over partition preceding qualify recursive right rows select set table then true union update using values view
  when where window with`.replace(/\s+/g, ' ');
export const SQL_TYPES =
  'bigint boolean date decimal double float int integer interval smallint text time timestamp varchar';
const JAVASCRIPT_WORDS =
  'break const continue do else false for function if let new null of return true typeof undefined while yield';

function grammar(comment, string, words, flags) {
  const keyword = words.split(/\s+/).join('|');
  const number = String.raw`\b\d[\w.]*`;
  return new RegExp(
    String.raw`(?<comment>${comment.source})|(?<string>${string.source})|(?<keyword>\b(?:${keyword})\b)|(?<call>\b\w+(?=\())|(?<number>${number})|\w+`,
    flags,
  );
}

export const JAVASCRIPT = grammar(/\/\/.*/, /"(?:[^"\\]|\\.)*"/, JAVASCRIPT_WORDS, 'g');

/** The text in pieces, each token in a span whose class is its kind. */
export function highlight(text, language) {
  const pieces = [];
  let end = 0;
  for (const { 0: token, index, groups } of text.matchAll(language)) {
    const kind = Object.keys(groups).find((name) => groups[name] !== undefined);
    if (!kind) continue;
    pieces.push(text.slice(end, index), html('span', { class: kind }, [token]));
    end = index + token.length;
  }
  return [...pieces, text.slice(end)];
}
