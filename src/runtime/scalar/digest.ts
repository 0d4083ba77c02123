import { fail } from '../errors.js';
import { blake2bOf, blake2sOf, blake3Of } from './digests/blake.js';
import { md5Of } from './digests/md5.js';
import { sha224Of, sha256Of, sha384Of, sha512Of } from './digests/sha2.js';

// One helper for each algorithm, so that a bundle carries only those that its queries name.
export { blake2bOf, blake2sOf, blake3Of, md5Of, sha224Of, sha256Of, sha384Of, sha512Of };

const ALGORITHMS = ['md5', 'sha224', 'sha256', 'sha384', 'sha512', 'blake2s', 'blake2b', 'blake3'];
const DIGESTS = [md5Of, sha224Of, sha256Of, sha384Of, sha512Of, blake2sOf, blake2bOf, blake3Of];

export function digestNamed(algorithm: string): (bytes: Uint8Array) => Uint8Array {
  const digest = DIGESTS[ALGORITHMS.indexOf(algorithm)];
  return digest ?? fail('EXECUTION', `There is no digest named '${algorithm}': use one of ${ALGORITHMS.join(', ')}`);
}
