import { nodeCodecs } from './node-codecs.js';
import { NodeFileSystem } from './node-file-system.js';
import { STANDARD_INPUT } from './node-pipes.js';
import type { Platform } from './platform.js';

export const platform: Platform = {
  fileSystem: (allowFiles) => new NodeFileSystem(allowFiles),
  standardInput: STANDARD_INPUT,
  codecs: nodeCodecs,
};
