import type { LazyFormat } from '../file-format.js';
import { CSV, JSON_TEXT } from './names.js';

export const TEXT_FORMATS: readonly LazyFormat[] = [
  { ...CSV, load: async () => (await import('../csv/format.js')).csv },
  { ...JSON_TEXT, load: async () => (await import('../json/format.js')).json },
  { name: 'lines', extensions: [], load: async () => (await import('./lines.js')).lines },
];
