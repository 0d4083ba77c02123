import { js } from '../../../codegen/code/code.js';
import { fail } from '../../runtime/errors.js';
import { mapLookup } from '../../runtime/nested/maps.js';
import {
  INT8,
  type NamedType,
  type SqlType,
  structType,
  type UnionType,
  UTF8,
  withoutDictionary,
} from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import { type Argument, type Resolution, scalar } from '../definition.js';
import { anything, signature } from '../signature.js';
import { searchedMap } from './map-key.js';

function nameIn({ constant }: Argument, role: string): string {
  return typeof constant === 'string' && constant !== '' ? constant : fail('TYPE', `${role} must be a string literal`);
}

/** As with columns, a name that nothing has finds the one field that differs only in case. */
function positionOf(fields: readonly NamedType[], wanted: string): number {
  const exact = fields.findIndex(({ name }) => name === wanted);
  if (exact >= 0) return exact;
  const alike = fields.filter(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (alike.length === 1) return fields.indexOf(alike[0]);
  return fail(
    'PLAN',
    `There is no field named ${wanted}. The fields are: ${fields.map(({ name }) => name).join(', ')}`,
  );
}

/** `detail` has a field's position for each step into a struct, and null for each step into a map. */
function resolveField(args: readonly Argument[]): Resolution | undefined {
  if (args.length < 2 || args.some(({ lambda }) => lambda)) return undefined;
  let type = withoutDictionary(args[0].type);
  const types = [type];
  const positions: (number | null)[] = [];
  for (const step of args.slice(1)) {
    if (type.kind === 'struct') {
      const position = positionOf(type.fields, nameIn(step, 'The name of a field'));
      positions.push(position);
      types.push(step.type);
      type = type.fields[position].type;
    } else if (type.kind === 'map') {
      if (step.constant === null) fail('TYPE', 'The key of a map cannot be NULL');
      positions.push(null);
      // Only the outermost map can be cast. A key of an inner one has to fit it.
      const searched = types.length === 1 || type.key.kind === 'null' ? searchedMap(type, step.type) : type;
      if (types.length === 1) types[0] = searched;
      types.push(searched.key);
      type = type.value;
    } else if (type.kind === 'null') {
      positions.push(0);
      types.push(step.type);
    } else {
      fail('TYPE', `Only structs and maps have fields, not ${typeName(type)}`);
    }
  }
  return { args: types, returns: type, detail: positions };
}

function resolveNamedStruct(args: readonly Argument[]): Resolution | undefined {
  if (args.length === 0 || args.length % 2 !== 0 || args.some(({ lambda }) => lambda)) return undefined;
  const fields = new Map<string, SqlType>();
  for (let index = 0; index < args.length; index += 2) {
    const name = nameIn(args[index], `Argument ${index + 1} of named_struct, a field's name,`);
    if (fields.has(name)) fail('PLAN', `The field ${name} stands twice in a struct`);
    fields.set(name, args[index + 1].type);
  }
  const returns = structType([...fields].map(([name, type]) => ({ name, type })));
  return { args: args.map(({ type }) => type), returns };
}

export const structFunctions = [
  scalar({
    name: 'struct',
    aliases: ['row'],
    summary: 'A struct of the arguments. Its fields are named `c0`, `c1` and so on, unless `AS` names them.',
    example: { sql: "struct(1, 'a')", result: '{c0: 1, c1: a}' },
    parameters: ['expression...'],
    nulls: 'absorbed',
    infallible: true,
    resolve: signature({
      args: [anything],
      repeated: anything,
      returns: (types) => structType(types.map((type, index) => ({ name: `c${index}`, type }))),
    }),
    compile: (fields) => js`${fields}`,
  }),
  scalar({
    name: 'named_struct',
    summary: 'A struct of names and values in turn, which `{name: value}` also makes.',
    example: { sql: "named_struct('x', 1, 'y', 2)", result: '{x: 1, y: 2}' },
    parameters: ['name_or_value...'],
    nulls: 'absorbed',
    infallible: true,
    resolve: resolveNamedStruct,
    compile: (args) => js`${args.filter((_, index) => index % 2 === 1)}`,
  }),
  scalar({
    name: 'get_field',
    summary:
      "A struct's field or a map's value, through several levels. Also written `value['name']` and `value.name`.",
    example: { sql: "get_field({a: {b: 7}}, 'a', 'b')", result: '7' },
    spark: (call) => call.field(),
    parameters: ['expression', 'field_name...'],
    nulls: 'partial',
    infallible: true,
    resolve: resolveField,
    compile([whole, ...keys], { detail }) {
      const part = (detail as (number | null)[]).reduce(
        (outer, position, index) =>
          position === null ? js`${mapLookup}(${outer}, ${keys[index]})` : js`${outer}?.[${position}]`,
        whole,
      );
      return js`(${part} ?? null)`;
    },
  }),
  scalar({
    name: 'union_extract',
    summary: "A union's value if it is of the named member, and otherwise NULL. Unions come from Arrow and Avro data.",
    example: { sql: "union_extract(NULL, 'member')", result: 'NULL' },
    parameters: ['union', 'field_name'],
    nulls: 'partial',
    infallible: true,
    resolve(args) {
      if (args.length !== 2) return undefined;
      const types = args.map(({ type }) => type);
      const [union] = types;
      if (union.kind === 'null') return { args: types, returns: union, becomes: { literal: null } };
      if (union.kind !== 'union') return undefined;
      const position = positionOf(union.fields, nameIn(args[1], "The name of a union's member"));
      return { args: types, returns: union.fields[position].type, detail: position };
    },
    compile: ([union], { detail }) => js`(${union}[0] === ${detail as number} ? ${union}[1] : null)`,
  }),
  scalar({
    name: 'union_tag',
    summary: 'The name of the member that a union holds.',
    example: { sql: 'union_tag(NULL)', result: 'NULL' },
    parameters: ['union'],
    infallible: true,
    resolve(args) {
      if (args.length !== 1) return undefined;
      const [{ type }] = args;
      const resolution = { args: [type], returns: { ...UTF8, dictionary: INT8 } };
      if (type.kind === 'null') return { ...resolution, becomes: { literal: null } };
      return type.kind === 'union' ? resolution : undefined;
    },
    compile([union], call) {
      const names = (call.args[0].type as UnionType).fields.map(({ name }) => name);
      return js`${call.hoist('members', js`${names}`)}[${union}[0]]`;
    },
  }),
];
