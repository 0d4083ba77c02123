import type { Family } from '../family.js';
import { accessFunctions } from './access.js';
import { buildFunctions } from './build.js';
import { editFunctions } from './edit.js';
import { lambdaFunctions } from './lambdas.js';
import { mapFunctions } from './maps.js';
import { searchFunctions } from './search.js';
import { seriesFunctions } from './series.js';
import { setFunctions } from './sets.js';
import { shapeFunctions } from './shape.js';
import { structFunctions } from './structs.js';
import { textFunctions } from './text.js';
import { vectorFunctions } from './vectors.js';

export const nestedFamilies: readonly Family[] = [
  {
    title: 'Lists',
    functions: [
      ...buildFunctions,
      ...seriesFunctions,
      ...accessFunctions,
      ...shapeFunctions,
      ...searchFunctions,
      ...editFunctions,
      ...setFunctions,
      ...lambdaFunctions,
      ...textFunctions,
    ],
  },
  { title: 'Lists as vectors', functions: vectorFunctions },
  { title: 'Structs and unions', functions: structFunctions },
  { title: 'Maps', functions: mapFunctions },
];
