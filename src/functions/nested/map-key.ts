import { widerNumber } from '../../types/coercion.js';
import { isNumeric, type MapType, mapType, type SqlType, withoutDictionary } from '../../types/sql-type.js';

/** The type that a map takes to be searched for a key of another type. Numbers widen, so that 1.5 does not find 1. */
export function searchedMap(map: MapType, wanted: SqlType): MapType {
  if (map.key.kind === 'null') return mapType(wanted, map.value);
  const [key, other] = [withoutDictionary(map.key), withoutDictionary(wanted)];
  return isNumeric(key) && isNumeric(other) ? mapType(widerNumber(key, other), map.value) : map;
}
