import { fail } from '../errors.js';

type Vector = readonly (number | null)[];

function checkLengths(a: Vector, b: Vector, name: string): void {
  if (a.length !== b.length)
    fail('EXECUTION', `${name} needs lists of one length, but got ${a.length} and ${b.length}`);
}

/** `a + sign * b`, element by element. */
export function vectorAdd(a: Vector, b: Vector, sign: number, name: string): Vector {
  checkLengths(a, b, name);
  return a.map((left, index) => (left === null || b[index] === null ? null : left + sign * b[index]));
}

export function vectorScale(vector: Vector, factor: number): Vector {
  return vector.map((item) => (item === null ? null : item * factor));
}

export function vectorSum(vector: Vector): number | null {
  let sum: number | null = null;
  for (const item of vector) if (item !== null) sum = (sum ?? 0) + item;
  return sum;
}

export function vectorProduct(vector: Vector): number | null {
  let product: number | null = null;
  for (const item of vector) if (item !== null) product = (product ?? 1) * item;
  return product;
}

export function innerProduct(a: Vector, b: Vector, name: string): number | null {
  if (a.includes(null) || b.includes(null)) return null;
  checkLengths(a, b, name);
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += (a[index] as number) * (b[index] as number);
  return sum;
}

function magnitude(vector: Vector): number | null {
  const square = innerProduct(vector, vector, '');
  return square === null ? null : Math.sqrt(square);
}

export function euclideanDistance(a: Vector, b: Vector, name: string): number | null {
  return a.includes(null) || b.includes(null) ? null : magnitude(vectorAdd(a, b, -1, name));
}

export function cosineDistance(a: Vector, b: Vector, name: string): number | null {
  const product = innerProduct(a, b, name);
  if (product === null) return null;
  const lengths = (magnitude(a) as number) * (magnitude(b) as number);
  return lengths === 0 ? null : 1 - product / lengths;
}

export function vectorNormalize(vector: Vector): Vector | null {
  if (vector.length === 0) return vector;
  const length = magnitude(vector);
  return length === null || length === 0 ? null : vector.map((item) => (item as number) / length);
}
