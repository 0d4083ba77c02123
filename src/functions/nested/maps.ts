import { type Code, js } from '../../../codegen/code/code.js';
import { createMap, mapLookup, mapSide } from '../../runtime/nested/maps.js';
import { listType, type MapType, mapType, NULL, type SqlType, structType } from '../../types/sql-type.js';
import { type Argument, type Call, type Resolution, scalar } from '../definition.js';
import { formatterCode } from './formatter.js';
import { sharedType } from './list-signature.js';
import { searchedMap } from './map-key.js';

function asMap(type: SqlType): MapType | undefined {
  return type.kind === 'map' ? type : type.kind === 'null' ? mapType(NULL, NULL) : undefined;
}

const everySecond = <T>(items: readonly T[], first: number): T[] => items.filter((_, index) => index % 2 === first);

function resolvePairs(args: readonly Argument[]): Resolution | undefined {
  if (args.length % 2 !== 0 || args.some(({ lambda }) => lambda)) return undefined;
  const types = args.map(({ type }) => type);
  const sides = [
    sharedType(everySecond(types, 0), 'keys of a map'),
    sharedType(everySecond(types, 1), 'values of a map'),
  ];
  return { args: args.map((_, index) => sides[index % 2]), returns: mapType(sides[0], sides[1]), detail: 'pairs' };
}

function compileMap(args: readonly Code[], call: Call): Code {
  const [keys, values] = call.detail === 'pairs' ? [everySecond(args, 0), everySecond(args, 1)] : args;
  return js`${createMap}(${keys}, ${values}, ${formatterCode((call.returns as MapType).key, call)})`;
}

/** What functions share that give a list with one element for each entry. */
function listing(element: (map: MapType) => SqlType) {
  return {
    parameters: ['map'],
    infallible: true,
    resolve(args: readonly Argument[]): Resolution | undefined {
      const map = args.length === 1 ? asMap(args[0].type) : undefined;
      return map && { args: [map], returns: listType(element(map)) };
    },
  };
}

export const mapFunctions = [
  scalar({
    name: 'map',
    summary: 'A map of a list of keys and a list of values, which `MAP {key: value}` also makes.',
    example: { sql: "map(['a', 'b'], [1, 2])", result: '{a: 1, b: 2}' },
    parameters: ['key', 'value...'],
    nulls: 'handled',
    resolve(args) {
      if (args.length === 0) return undefined;
      const [keys, values] = args.map(({ type }) => type);
      if (args.length !== 2 || keys.kind !== 'list' || values.kind !== 'list') return resolvePairs(args);
      return { args: [keys, values], returns: mapType(keys.element, values.element) };
    },
    compile: compileMap,
  }),
  scalar({
    name: 'make_map',
    summary: 'A map of keys and values in turn.',
    example: { sql: "make_map('a', 1, 'b', 2)", result: '{a: 1, b: 2}' },
    parameters: ['key_or_value...'],
    nulls: 'absorbed',
    resolve: resolvePairs,
    compile: compileMap,
  }),
  scalar({
    name: 'map_extract',
    aliases: ['element_at'],
    summary: 'A list of one element: the value of a key, or NULL if there is none.',
    example: { sql: "map_extract(MAP {'a': 1}, 'a')", result: '[1]' },
    parameters: ['map', 'key'],
    nulls: 'absorbed',
    infallible: true,
    resolve(args) {
      const map = args.length === 2 ? asMap(args[0].type) : undefined;
      const searched = map && searchedMap(map, args[1].type);
      return searched && { args: [searched, searched.key], returns: listType(searched.value) };
    },
    compile: ([map, key]) => js`[${mapLookup}(${map}, ${key})]`,
  }),
  scalar({
    name: 'map_keys',
    summary: 'The keys of a map.',
    example: { sql: "map_keys(MAP {'a': 1, 'b': 2})", result: '[a, b]' },
    ...listing(({ key }) => key),
    compile: ([map]) => js`${mapSide}(${map}, 0)`,
  }),
  scalar({
    name: 'map_values',
    summary: 'The values of a map.',
    example: { sql: "map_values(MAP {'a': 1, 'b': 2})", result: '[1, 2]' },
    ...listing(({ value }) => value),
    compile: ([map]) => js`${mapSide}(${map}, 1)`,
  }),
  scalar({
    name: 'map_entries',
    summary: 'The entries of a map, as structs of `key` and `value`.',
    example: { sql: "map_entries(MAP {'a': 1})", result: '[{key: a, value: 1}]' },
    ...listing(({ key, value }) =>
      structType([
        { name: 'key', type: key },
        { name: 'value', type: value },
      ]),
    ),
    compile: ([map]) => map,
  }),
];
