import type { Family } from '../family.js';
import { inTimeZone, timeBucket } from './buckets.js';
import { currentDate, currentTime, now, toLocalTime } from './clock.js';
import { conversionFunctions, intervalLengthFunction, wholeMicrosecondsFunction } from './conversions.js';
import { dateDiff } from './date-diff.js';
import { datePart } from './date-part.js';
import { dateBin, dateTrunc } from './date-trunc.js';
import { namedParts } from './named-parts.js';
import { formatFunctions } from './strftime.js';

export const temporalFamilies: readonly Family[] = [
  {
    title: 'Dates and times',
    functions: [now, currentDate, currentTime, datePart, dateTrunc, dateBin, toLocalTime, ...conversionFunctions],
  },
  {
    title: 'More dates and times',
    isExtension: true,
    functions: [
      dateDiff,
      timeBucket,
      inTimeZone,
      ...formatFunctions,
      ...namedParts,
      wholeMicrosecondsFunction,
      intervalLengthFunction,
    ],
  },
];
