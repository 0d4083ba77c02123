import { fail } from '../../runtime/errors.js';
import type { Platform } from './platform.js';

const noFiles = (): never =>
  fail('IO', 'There is no file system here. Pass a Uint8Array, a Blob or a File instead of a path');

export const platform: Platform = { fileSystem: noFiles, codecs: {} };
