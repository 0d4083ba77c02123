// read_csv and its like: each format that can be read is a table function.

import { parametersReader } from '../../codegen/values/plain.js';
import type { Literal } from '../plan/expr.js';
import { fail } from '../runtime/errors.js';
import type { ParsedStatement } from '../sql/index.js';
import { readerArguments } from '../sql/reader-calls.js';
import type { OpenedReader, PlanningContext } from '../sql/statement.js';
import { typeOfPlain } from '../storage/infer-type.js';
import type { SqlType } from '../types/sql-type.js';
import { plainConstant } from './extensions/table-provider.js';
import { type FileSource, openWithOptions } from './file-tables.js';
import type { SessionState } from './session-state.js';

function plainOf(name: string, { type, value }: Literal): unknown {
  const plain = value === null ? fail('PLAN', `${name} cannot be NULL`) : plainConstant({ name, type }, value);
  return plain instanceof Map ? Object.fromEntries(plain) : plain;
}

export async function openReaderCall(
  session: SessionState,
  parsed: ParsedStatement,
  { name, tree }: ParsedStatement['readerCalls'][number],
  context: PlanningContext,
  { given, ...request }: { readonly given: unknown; readonly signal?: AbortSignal; readonly statement: object },
): Promise<OpenedReader> {
  const parameters = new Map<string, SqlType>();
  const { source, options } = readerArguments(parsed, tree, context, (parameter) => {
    if (given === undefined)
      fail('PLAN', `The columns of ${name} depend on $${parameter}, which has no value yet. Pass it to sql or query`);
    const plain = (given as Record<string, unknown>)[Array.isArray(given) ? Number(parameter) - 1 : parameter];
    const values = { [parameter]: plain };
    const type = typeOfPlain(plain, `Parameter $${parameter}`);
    if (type.kind === 'null') fail('PLAN', `Parameter $${parameter} of ${name} needs a value`);
    parameters.set(parameter, type);
    return { type, value: parametersReader([{ name: parameter, type }])(values)[parameter] };
  });
  const twice = options.find(([option], index) => options.findIndex(([other]) => other === option) < index);
  if (twice) fail('PLAN', `The option ${twice[0]} is given more than once`);
  if (options.some(([option]) => /^format$/i.test(option))) fail('PLAN', `${name} takes no format: its name gives it`);
  const table = await openWithOptions(
    session,
    {
      ...request,
      source: plainOf(`The path of ${name}`, source) as FileSource,
      format: name.replace(/^read_|_auto$/g, ''),
      isReaderCall: true,
    },
    Object.fromEntries(
      options.map(([option, value]) => [
        /^columns$/i.test(option) ? 'schema' : option,
        plainOf(`The option ${option}`, value),
      ]),
    ),
  );
  return { entry: { kind: 'table', source: table }, parameters };
}
