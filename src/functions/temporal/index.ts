import type { Family } from '../family.js';
import { currentDate, currentTime, now, toLocalTime } from './clock.js';
import { conversionFunctions } from './conversions.js';
import { datePart } from './date-part.js';
import { dateBin, dateTrunc } from './date-trunc.js';

export const temporalFamilies: readonly Family[] = [
  {
    title: 'Dates and times',
    functions: [now, currentDate, currentTime, datePart, dateTrunc, dateBin, toLocalTime, ...conversionFunctions],
  },
];
