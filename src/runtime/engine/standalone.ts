import { fail, toQueryError } from '../errors.js';
import type { Value } from '../value.js';
import { type Inputs, type Instance, MORSEL_ROWS, type RowOptions, runMorsels } from './driver.js';
import { dropRows, emptyRows, type Memory } from './row-store.js';

export interface StandaloneOptions extends RowOptions {
  readonly tables?: Readonly<Record<string, unknown>>;
  readonly timeout?: number;
}

/** The host of a bundled query: one thread, no streams, and memory that is left to the garbage collector. */
export function standaloneQuery(
  create: (inputs: Inputs) => Instance,
): (parameters: Record<string, Value>, options: StandaloneOptions, externals?: Inputs['externals']) => object[] {
  let idle: { instance: Instance; memory: Memory; externals: Inputs['externals'] } | undefined;
  return (parameters, options, externals) => {
    let loaded = idle;
    idle = undefined;
    if (!loaded || loaded.externals !== externals) {
      const memory: Memory = { stores: [], allocate: (bytes) => new ArrayBuffer(bytes), release() {} };
      loaded = { instance: create({ memory, externals }), memory, externals };
    }
    const { instance } = loaded;
    const { tables, timeout } = options;
    const run = { parameters, tables, startTime: Date.now(), morselRows: MORSEL_ROWS, scan: runMorsels };
    const rows: Record<string, unknown>[] = [];
    try {
      instance.begin(run);
      for (const _ of instance.execute(run)) {
        instance.toRows(rows, options);
        emptyRows(instance.result);
        if (timeout !== undefined && Date.now() - run.startTime > timeout) fail('CANCELLED', 'The query timed out');
      }
      return rows;
    } catch (error) {
      throw toQueryError(error);
    } finally {
      loaded.memory.stores.forEach(dropRows);
      idle = loaded;
    }
  };
}
