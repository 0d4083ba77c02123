import type { LazyFormat } from '../file-format.js';

export const TEXT_FORMATS: readonly LazyFormat[] = [];
