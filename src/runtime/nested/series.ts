import { fail } from '../errors.js';
import { addExact, divideExact, subtractExact } from '../exact.js';
import { addIntervalInZone, addIntervalToDate, addIntervalToTimestamp } from '../temporal/interval.js';
import type { TimeZone } from '../temporal/zone.js';
import type { Exact, Interval } from '../value.js';
import type { List } from './list.js';
import { checkListSize } from './size-limit.js';

function nameOf(inclusive: boolean): string {
  return inclusive ? 'generate_series' : 'range';
}

export function integerSeries(start: Exact, stop: Exact, step: Exact, inclusive: boolean): List {
  if (step === 0) fail('EXECUTION', `The step of ${nameOf(inclusive)} cannot be 0`);
  const last = inclusive ? stop : addExact(stop, step > 0 ? -1 : 1);
  if (step > 0 ? start > last : start < last) return [];
  const size = checkListSize(addExact(divideExact(subtractExact(last, start), step), 1), nameOf(inclusive));
  const values = new Array<Exact>(size);
  for (let index = 0, value = start; index < size; index++, value = addExact(value, step)) values[index] = value;
  return values;
}

/** Each step starts from the value before it, since months and days have no fixed length. */
function steppedSeries(start: Exact, stop: Exact, advance: (value: Exact) => Exact, inclusive: boolean): List {
  const firstStep = subtractExact(advance(start), start);
  if (firstStep === 0) fail('EXECUTION', `The step of ${nameOf(inclusive)} cannot be 0`);
  checkListSize(divideExact(subtractExact(stop, start), firstStep), nameOf(inclusive));
  const values: Exact[] = [];
  for (let value = start; value === stop ? inclusive : value < stop === firstStep > 0; ) {
    checkListSize(values.push(value), nameOf(inclusive));
    const next = advance(value);
    if (next === value || next > value !== firstStep > 0) {
      fail('EXECUTION', `The step of ${nameOf(inclusive)} does not keep to one direction`);
    }
    value = next;
  }
  return values;
}

export function dateSeries(start: number, stop: number, step: Interval, inclusive: boolean): List {
  if (addIntervalToDate(start, step) === start) {
    fail('EXECUTION', `The step of ${nameOf(inclusive)} over dates must be at least a day`);
  }
  return steppedSeries(start, stop, (date) => addIntervalToDate(date as number, step), inclusive);
}

/** Of nanoseconds. */
export function timestampSeries(
  start: Exact,
  stop: Exact,
  step: Interval,
  inclusive: boolean,
  zone: TimeZone | null,
): List {
  if (step.months === 0 && step.days === 0) return integerSeries(start, stop, step.nanos, inclusive);
  const advance = (ticks: Exact): Exact =>
    zone ? addIntervalInZone(ticks, 1e9, step, zone) : addIntervalToTimestamp(ticks, 1e9, step);
  return steppedSeries(start, stop, advance, inclusive);
}
