import type { Family } from '../family.js';
import { arithmeticOperators } from './arithmetic.js';
import { encodingFunctions, hashingFunctions } from './binary.js';
import { bitwiseOperators } from './bitwise.js';
import { concat, concatOperator, concatWithSeparator } from './concatenation.js';
import { conditionalFunctions } from './conditional.js';
import { exactFunctions } from './exact-math.js';
import { floatFunctions } from './float-math.js';
import { introspectionFunctions } from './introspection.js';
import { likeOperators } from './like.js';
import { regexFunctions, regexOperators } from './regex.js';
import { roundingFunctions } from './rounding.js';
import { originFunctions } from './row-origin.js';
import { stringEdits } from './string-editing.js';
import { stringInspections } from './string-inspection.js';

export const scalarFamilies: readonly Family[] = [
  {
    title: 'Operators',
    functions: [...arithmeticOperators, ...bitwiseOperators, concatOperator, ...likeOperators, ...regexOperators],
  },
  { title: 'Math', functions: [...exactFunctions, ...roundingFunctions, ...floatFunctions] },
  { title: 'Conditional', functions: conditionalFunctions },
  { title: 'Strings', functions: [concat, concatWithSeparator, ...stringEdits, ...stringInspections] },
  { title: 'Binary strings', functions: encodingFunctions },
  { title: 'Regular expressions', functions: regexFunctions },
  { title: 'Hashing', functions: hashingFunctions },
  { title: 'Types and introspection', functions: introspectionFunctions },
  { title: 'Files', functions: originFunctions },
];
