import { blake2b, blake2s } from '@noble/hashes/blake2.js';
import { blake3 } from '@noble/hashes/blake3.js';
import { md5 } from '@noble/hashes/legacy.js';
import { sha224, sha256, sha384, sha512 } from '@noble/hashes/sha2.js';
import { fail } from '../errors.js';

// One helper for each algorithm, so that a bundle carries only those that its queries name.

export const md5Of = (bytes: Uint8Array): Uint8Array => md5(bytes);
export const sha224Of = (bytes: Uint8Array): Uint8Array => sha224(bytes);
export const sha256Of = (bytes: Uint8Array): Uint8Array => sha256(bytes);
export const sha384Of = (bytes: Uint8Array): Uint8Array => sha384(bytes);
export const sha512Of = (bytes: Uint8Array): Uint8Array => sha512(bytes);
export const blake2sOf = (bytes: Uint8Array): Uint8Array => blake2s(bytes);
export const blake2bOf = (bytes: Uint8Array): Uint8Array => blake2b(bytes);
export const blake3Of = (bytes: Uint8Array): Uint8Array => blake3(bytes);

const ALGORITHMS = ['md5', 'sha224', 'sha256', 'sha384', 'sha512', 'blake2s', 'blake2b', 'blake3'];
const DIGESTS = [md5Of, sha224Of, sha256Of, sha384Of, sha512Of, blake2sOf, blake2bOf, blake3Of];

export function digestNamed(algorithm: string): (bytes: Uint8Array) => Uint8Array {
  const digest = DIGESTS[ALGORITHMS.indexOf(algorithm)];
  return digest ?? fail('EXECUTION', `There is no digest named '${algorithm}': use one of ${ALGORITHMS.join(', ')}`);
}
