import { closeSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { QueryError } from '../../runtime/errors.js';
import type { Scratch, ScratchFiles } from './host.js';
import { builtin, isNode } from './node-runtime.js';

function attempt<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new QueryError('IO', `Cannot spill to a temporary file: ${(error as Error).message}`, { cause: error });
  }
}

/** The file loses its name as soon as it is open, so it goes with the process however that ends. */
function open(): Scratch {
  const file = path.join(attempt(tmpdir), `sinter-${crypto.randomUUID()}.spill`);
  const descriptor = attempt(() => openSync(file, 'wx+', 0o600));
  attempt(() => rmSync(file));
  let size = 0;
  return {
    descriptor,
    append(bytes) {
      const position = size;
      for (let done = 0; done < bytes.length; ) {
        done += attempt(() => writeSync(descriptor, bytes, done, bytes.length - done, position + done));
      }
      size += bytes.length;
      return position;
    },
    read: (bytes, position) => scratch.read(descriptor, bytes, position),
    close: () => closeSync(descriptor),
  };
}

export const scratch: ScratchFiles = {
  isShared: isNode,
  open,
  read(descriptor, bytes, position) {
    for (let done = 0; done < bytes.length; ) {
      const count = attempt(() => readSync(descriptor, bytes, done, bytes.length - done, position + done));
      if (count === 0) throw new QueryError('IO', 'A spill file was cut short');
      done += count;
    }
  },
  close: closeSync,
  encode: (value) => builtin('node:v8').serialize(value),
  decode: (bytes) => builtin('node:v8').deserialize(bytes),
};
