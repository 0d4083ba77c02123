import type { Family } from '../family.js';
import { basicAggregates } from './basic.js';
import { collectingAggregates } from './collecting.js';
import { logicalAggregates } from './logical.js';
import { momentAggregates } from './moments.js';
import { approximateAggregates, exactQuantiles } from './quantiles.js';
import { windowFunctions } from './window-functions.js';

export const aggregateFamilies: readonly Family[] = [
  basicAggregates,
  { title: 'Aggregates that collect values', functions: collectingAggregates },
  { title: 'Bitwise and logical aggregates', functions: logicalAggregates },
  { title: 'Statistical aggregates', functions: [...exactQuantiles, ...momentAggregates] },
  { title: 'Approximate aggregates', functions: approximateAggregates },
  { title: 'Window functions', functions: windowFunctions },
];
