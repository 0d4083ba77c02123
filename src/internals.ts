export { parametersReader, plainReader, plainWriter } from '../codegen/values/plain.js';
export { batchFromRows, rowsOfBatch, valuesOfColumn } from './storage/column-builder.js';
export { fromRecordBatch } from './storage/from-arrow.js';
export { MemoryTable } from './storage/memory-table.js';
export { toArrowTable } from './storage/to-arrow.js';
export { fromArrowSchema, fromArrowType, toArrowType } from './types/arrow-type.js';
