// The statements that name a setting or an object, and hold no query.

import { failAt } from '../plan/builder/place.js';
import type {
  DropContext,
  ObjectNameContext,
  ResetSettingContext,
  SetSettingContext,
  ShowContext,
} from './generated/SqlParser.js';
import { firstToken, placeOf, type ReadingSettings, readObjectName, textOf, unquote, wordOf } from './lexemes.js';
import type { Action } from './statement.js';

/** `words` follow the dotted name, and may only complete TIME ZONE. */
function settingName(path: ObjectNameContext, words: readonly string[]): string {
  const name = [path.name().map(firstToken).map(unquote).join('.').toLowerCase(), ...words].join(' ');
  if (name === 'time zone') return 'timezone';
  return words.length === 0 ? name : failAt(placeOf(path), 'SYNTAX', `'${name}' is not the name of a setting`);
}

export function bindSet(context: SetSettingContext): Action {
  const value = context._value as NonNullable<SetSettingContext['_value']>;
  const word = context.WORD();
  const words = word && word.symbol !== value ? [word] : [];
  return {
    kind: 'set',
    name: settingName(context.objectName(), words.map(wordOf)),
    value: `${context._sign?.text ?? ''}${unquote(value)}`,
  };
}

export function bindReset(context: ResetSettingContext): Action {
  const word = context.WORD();
  return { kind: 'reset', name: settingName(context.objectName(), word ? [wordOf(word)] : []) };
}

export function bindShow(context: ShowContext, settings: ReadingSettings): Action {
  const path = context.objectName();
  const words = context.WORD().map(wordOf);
  const verbose = words.at(-1) === 'verbose';
  if (!path) return { kind: 'showSetting', name: 'all', verbose };
  if (context.CREATE()) return { kind: 'showCreate', name: readObjectName(path, settings) };
  if (context.COLUMNS()) return { kind: 'showColumns', name: readObjectName(path, settings), full: words.length > 0 };
  const name = settingName(path, verbose ? words.slice(0, -1) : words);
  const pattern = context.STRING();
  if (name === 'functions') return { kind: 'showFunctions', pattern: pattern ? unquote(pattern.symbol) : undefined };
  if (pattern) failAt(pattern.symbol.start, 'SYNTAX', 'Only SHOW FUNCTIONS takes LIKE');
  return name === 'tables' ? { kind: 'showTables' } : { kind: 'showSetting', name, verbose };
}

const OBJECTS = ['table', 'view', 'schema', 'database', 'function'] as const;

export function bindDrop(context: DropContext, settings: ReadingSettings): Action {
  const token = context._object as NonNullable<DropContext['_object']>;
  const object = OBJECTS.find((word) => word === textOf(token).toLowerCase());
  if (!object) return failAt(token.start, 'SYNTAX', 'Expected TABLE, VIEW, SCHEMA, DATABASE or FUNCTION');
  const ending = context.WORD().find(({ symbol }) => symbol !== token);
  if (ending && wordOf(ending) !== 'restrict') failAt(ending.symbol.start, 'SYNTAX', 'Expected CASCADE or RESTRICT');
  const name = readObjectName(context.objectName(), settings);
  return { kind: 'drop', object, name, ifExists: context.IF() !== null, cascade: context.CASCADE() !== null };
}
