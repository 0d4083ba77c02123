// What bundling needs from a session. Users reach it through `sinter-sql/aot`.

import { type ParameterDefinition, parametersOf } from '../plan/builder/index.js';
import type { LogicalPlan } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import { fail } from '../runtime/errors.js';
import * as clauses from '../sql/added-clauses.js';
import * as commands from '../sql/bind-command.js';
import { type ParsedStatement, parseStatement, parseStatements } from '../sql/index.js';
import type { ColumnDefinition } from '../types/sql-type.js';
import type { DataFrame } from './data-frame.js';
import { Executable } from './executable.js';
import { COUNT_SCHEMA } from './execution.js';
import type { SessionContext } from './session-context.js';
import type { SessionState } from './session-state.js';
import { bindParsed, templateOf } from './sql-binding.js';
import { isChange, returnedColumns } from './statements/commit.js';
import { mayCreate } from './statements/definitions.js';

export interface GenericPlan {
  /** Optimized without relying on any table's rows. */
  readonly plan: LogicalPlan;
  readonly parameters: readonly ParameterDefinition[];
  readonly schema: readonly ColumnDefinition[];
}

const bind = (session: SessionState, parsed: ParsedStatement) =>
  bindParsed(session, parsed, undefined, undefined, { clauses, commands });

/** Adds the tables and views of a script to a session. Only the tables' schemas count: their rows come with each run. */
export async function declareTables(script: string, context: SessionContext, readsFiles: boolean): Promise<void> {
  const session = context.state();
  const { catalog } = session;
  for (const parsed of parseStatements(script, session.planningSettings())) {
    const { statement } = bind(session, parsed);
    if (statement.kind === 'createExternalTable' && readsFiles) {
      await context.exec(parsed.text);
    } else if (statement.kind === 'createSchema') {
      catalog.createSchema(statement.name, statement.ifNotExists);
    } else if (statement.kind === 'set') {
      session.settings.set(statement.name, statement.value);
      session.reconfigured();
    } else if (statement.kind !== 'createTable' && statement.kind !== 'createView') {
      fail(
        'PLAN',
        `A schema holds only CREATE TABLE, CREATE VIEW, CREATE SCHEMA and SET, not: ${parsed.text.trim().slice(0, 60)}`,
      );
    } else if (mayCreate(catalog, statement)) {
      const name = statement.name[statement.name.length - 1];
      catalog.put(
        statement.name,
        statement.kind === 'createView'
          ? { kind: 'view', plan: statement.plan }
          : { kind: 'table', source: { kind: 'declared', name, schema: statement.columns } },
      );
    }
  }
}

/** What a statement takes and gives when the engine runs it. */
export async function statementShape(
  context: SessionContext,
  text: string,
): Promise<{ parameters: readonly ParameterDefinition[]; result: readonly ColumnDefinition[] }> {
  const session = context.state();
  const { statement } = (await templateOf(session, parseStatement(text, session.planningSettings()))).bound();
  const { parameters } = statement;
  if (statement.kind === 'query') return { parameters, result: fieldsOf(statement.plan) };
  if (isChange(statement)) return { parameters, result: returnedColumns(statement) ?? COUNT_SCHEMA };
  return fail('PLAN', 'Only a query, INSERT, UPDATE or DELETE has types to declare');
}

function genericPlan(session: SessionState, plan: LogicalPlan, parameters: GenericPlan['parameters']): GenericPlan {
  return { plan: new Executable(session, plan).optimized(false), parameters, schema: fieldsOf(plan) };
}

export function genericPlanOfSql(context: SessionContext, text: string): GenericPlan {
  const session = context.state();
  const { statement } = bind(session, parseStatement(text, session.planningSettings()));
  if (statement.kind !== 'query') return fail('PLAN', 'Only a query can be compiled ahead of time');
  return genericPlan(session, statement.plan, statement.parameters);
}

export function genericPlanOf(frame: DataFrame): GenericPlan {
  const [session, plan] = frame.intoParts();
  return genericPlan(session, plan, parametersOf(plan));
}
