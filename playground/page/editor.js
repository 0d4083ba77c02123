import { closeCompletion } from '@codemirror/autocomplete';
import { SQLDialect, sql } from '@codemirror/lang-sql';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { Compartment, EditorState, Prec } from '@codemirror/state';
import { EditorView, keymap } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { basicSetup } from 'codemirror';
import { byId } from './elements.js';
import { SQL_TYPES, SQL_WORDS } from './highlight.js';

const dialect = SQLDialect.define({ keywords: SQL_WORDS, types: SQL_TYPES, doubleDollarQuotedStrings: true });
const colours = HighlightStyle.define([
  { tag: [tags.keyword, tags.bool, tags.null], class: 'keyword' },
  { tag: tags.typeName, class: 'call' },
  { tag: tags.number, class: 'number' },
  { tag: tags.string, class: 'string' },
  { tag: tags.comment, class: 'comment' },
]);
const completions = new Compartment();
/** @type {((text: string, isTyped: boolean) => void)[]} */
const listeners = [];

const view = new EditorView({
  parent: byId('editor'),
  extensions: [
    basicSetup,
    // The page runs the query on this key, where the editor would add a line.
    Prec.highest(
      keymap.of([
        { key: 'Mod-Enter', run: () => true },
        { key: 'Ctrl-Enter', run: () => true },
      ]),
    ),
    syntaxHighlighting(colours),
    completions.of(sql({ dialect })),
    EditorView.theme({}, { dark: true }),
    EditorView.contentAttributes.of({ 'aria-label': 'SQL' }),
    EditorView.updateListener.of(({ docChanged, state, transactions }) => {
      const isTyped = !transactions.some((transaction) => transaction.isUserEvent('set'));
      if (docChanged) for (const listener of listeners) listener(state.doc.toString(), isTyped);
    }),
  ],
});

/** The list would otherwise lie over the result. */
export const closeSuggestions = () => closeCompletion(view);

export const editorText = () => view.state.doc.toString();

/** It can be undone, like typing. @param {string} text */
export function setEditorText(text) {
  view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text }, userEvent: 'set' });
}

/** @param {(text: string, isTyped: boolean) => void} listener */
export function onEdit(listener) {
  listeners.push(listener);
}

/** Underlines the place of an error, or with none takes the line away. @param {Error & { line?: number, column?: number }} [error] */
export function markError(error) {
  const { doc } = view.state;
  const diagnostics = [];
  if (error?.line !== undefined && error.line <= doc.lines) {
    const line = doc.line(error.line);
    const from = line.from + [...line.text].slice(0, error.column - 1).join('').length;
    const to = view.state.wordAt(from)?.to ?? Math.min(from + 1, line.to);
    diagnostics.push({ from, to, severity: 'error', message: error.message.split('\n')[0] });
  }
  view.dispatch(setDiagnostics(view.state, diagnostics));
}

/** A name as SQL must spell it. @param {string} name */
export const quoted = (name) =>
  /^[a-z_][a-z\d_]*$/.test(name) && !SQL_WORDS.split(' ').includes(name) ? name : `"${name.replaceAll('"', '""')}"`;

/** @param {import('./tables.js').Table[]} tables @param {string[]} functions */
export function setCompletions(tables, functions) {
  const columnsOf = ({ columns }) =>
    columns.map(({ name, type }) => ({ label: name, apply: quoted(name), detail: type, type: 'property', boost: 1 }));
  const schema = Object.fromEntries(tables.map((table) => [table.name, columnsOf(table)]));
  const columns = new Map(tables.flatMap(columnsOf).map((option) => [option.label, option]));
  const options = [...columns.values(), ...functions.map((label) => ({ label, type: 'function' }))];
  // The language itself offers columns only after a table's name and a dot.
  const words = (context) => {
    const word = context.matchBefore(/['.]?[\p{L}_][\p{L}\d_]*/u);
    return word && !/^['.]/.test(word.text) ? { from: word.from, options, validFor: /^[\p{L}\d_]*$/u } : null;
  };
  const everywhere = EditorState.languageData.of(() => [{ autocomplete: words }]);
  view.dispatch({ effects: completions.reconfigure([sql({ dialect, schema, upperCaseKeywords: true }), everywhere]) });
}
