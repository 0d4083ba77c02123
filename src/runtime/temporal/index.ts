export * from './calendar.js';
export * from './format.js';
export * from './interval.js';
export * from './parse.js';
export * from './parse-interval.js';
export * from './ticks.js';
export * from './zone.js';
