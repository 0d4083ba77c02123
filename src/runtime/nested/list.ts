import type { Value } from '../value.js';

/** A list, and also the fields of a struct or the entries of a map. */
export type List = readonly Value[];
