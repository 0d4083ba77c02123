import { fail } from '../../runtime/errors.js';
import type { Action } from '../../sql/statement.js';
import { ACTION_OPTIONS, type ActionOptions } from '../options.js';

/** `signal` and `timeout` cover the work that a statement does at once. A query runs later, with its action's options. */
export interface SqlOptions extends ActionOptions {
  /** False refuses CREATE and DROP. */
  readonly allowDdl?: boolean;
  /** False refuses INSERT, UPDATE, DELETE, MERGE, TRUNCATE and COPY. */
  readonly allowDml?: boolean;
  /** False refuses SET, RESET, PREPARE, EXECUTE and DEALLOCATE. */
  readonly allowStatements?: boolean;
}

type Permission = Exclude<keyof SqlOptions, keyof ActionOptions>;

export const SQL_OPTIONS = [...ACTION_OPTIONS, 'allowDdl', 'allowDml', 'allowStatements'];

const NEEDS: Readonly<Record<Action['kind'], Permission | undefined>> = {
  query: undefined,
  explain: undefined,
  describe: undefined,
  showSetting: undefined,
  showTables: undefined,
  showFunctions: undefined,
  showColumns: undefined,
  showCreate: undefined,
  createTable: 'allowDdl',
  createExternalTable: 'allowDdl',
  createView: 'allowDdl',
  createSchema: 'allowDdl',
  createDatabase: 'allowDdl',
  drop: 'allowDdl',
  insert: 'allowDml',
  update: 'allowDml',
  delete: 'allowDml',
  merge: 'allowDml',
  truncate: 'allowDml',
  copy: 'allowDml',
  set: 'allowStatements',
  reset: 'allowStatements',
  prepare: 'allowStatements',
  execute: 'allowStatements',
  deallocate: 'allowStatements',
};

/** @internal */
export function requirePermission({ kind }: Action, options: SqlOptions): void {
  const permission = NEEDS[kind];
  if (permission && !(options[permission] ?? true))
    fail('PLAN', `This statement is not allowed, since ${permission} is false`);
}
