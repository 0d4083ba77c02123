import { nodeCodecs } from './node-codecs.js';
import { NodeFileSystem } from './node-file-system.js';
import type { Platform } from './platform.js';

export const platform: Platform = {
  fileSystem: (allowFiles) => new NodeFileSystem(allowFiles),
  codecs: nodeCodecs,
  loadParquetWriter: () => import('parquet-wasm/node'),
};
