import { compareFloats } from '../compare.js';
import { fail } from '../errors.js';
import { interpolate } from './quantile.js';

/**
 * A merging t-digest (Dunning and Ertl, "Computing extremely accurate quantiles using t-digests", 2019). Nothing is
 * merged until it holds `SLACK` times its size in points, so up to there its answers are exact.
 */
export interface Digest {
  /** Points of weight one. */
  values: number[];
  means: number[];
  weights: number[];
}

const SLACK = 20;

export function addToDigest(given: Digest | null, value: number, weight: number, size: number): Digest | null {
  if (!(weight >= 0 && weight < Infinity)) fail('EXECUTION', `A weight must be finite and not negative, not ${weight}`);
  if (weight === 0) return given;
  const digest = given ?? { values: [], means: [], weights: [] };
  if (weight === 1) digest.values.push(value);
  else {
    digest.means.push(value);
    digest.weights.push(weight);
  }
  if (digest.values.length + digest.means.length > SLACK * size) compress(digest, size);
  return digest;
}

export function mergeDigests(given: Digest | null, other: Digest | null, size: number): Digest | null {
  let digest = given;
  for (const value of other?.values ?? []) digest = addToDigest(digest, value, 1, size);
  for (const [index, mean] of other?.means.entries() ?? []) {
    digest = addToDigest(digest, mean, (other as Digest).weights[index], size);
  }
  return digest;
}

/** Puts all points into `means` and `weights`, in order. Gives their total weight. */
function sortPoints(digest: Digest): number {
  const { means, weights } = digest;
  const values = Float64Array.from(digest.values).sort();
  const order = means.map((_, index) => index).sort((a, b) => compareFloats(means[a], means[b]));
  digest.values = [];
  digest.means = [];
  digest.weights = [];
  let total = 0;
  for (let next = 0, nextMean = 0; next < values.length || nextMean < order.length; ) {
    const isValue =
      nextMean === order.length || (next < values.length && compareFloats(values[next], means[order[nextMean]]) <= 0);
    const weight = isValue ? 1 : weights[order[nextMean]];
    digest.means.push(isValue ? values[next++] : means[order[nextMean++]]);
    digest.weights.push(weight);
    total += weight;
  }
  return total;
}

/** Centroids are kept small towards both ends, and the least and the greatest point stay as they are. */
function compress(digest: Digest, size: number): void {
  const total = sortPoints(digest);
  const { means, weights } = digest;
  let last = 0;
  let before = 0;
  let room = 0;
  for (let index = 1; index < means.length; index++) {
    const gap = means[index] - means[last];
    const weight = weights[last] + weights[index];
    if (Number.isFinite(gap) ? weight <= room && index < means.length - 1 : Object.is(means[index], means[last])) {
      if (Number.isFinite(gap)) means[last] += (gap * weights[index]) / weight;
      weights[last] = weight;
    } else {
      before += weights[last++];
      room = (Math.PI * Math.sqrt(before * Math.max(total - before, 0))) / (4 * size);
      means[last] = means[index];
      weights[last] = weights[index];
    }
  }
  means.length = last + 1;
  weights.length = last + 1;
}

/** For points of weight one this is `percentile_cont`. */
export function digestQuantile(digest: Digest, fraction: number): number {
  const total = sortPoints(digest);
  const { means, weights } = digest;
  const unit = weights.reduce((least, weight) => Math.min(least, weight), 1);
  const target = fraction * (total - unit);
  let centre = (weights[0] - unit) / 2;
  for (let index = 1; index < means.length; index++) {
    const step = (weights[index - 1] + weights[index]) / 2;
    if (target < centre + step) return interpolate(means[index - 1], means[index], Math.max(target - centre, 0) / step);
    centre += step;
  }
  return means[means.length - 1];
}
