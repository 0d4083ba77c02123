import type { Family } from '../family.js';
import { asJson, toJson } from './convert.js';
import { jsonSearches } from './search.js';

export const jsonFamily: Family = { title: 'JSON', isExtension: true, functions: [...jsonSearches, toJson, asJson] };
