import type { Thread } from './host.js';
import { builtin } from './node-runtime.js';
import { findThreadScript } from './node-thread-script.js';

/** A worker makes few objects, and V8 would let the room for new ones grow to four times this. */
const YOUNG_MEGABYTES = 12;

/** False without a script, and once a worker has failed to start. */
let canStart = true;
let script: string | undefined;

export function startThread(): Thread | undefined {
  if (!canStart) return undefined;
  script ??= findThreadScript();
  if (script === undefined) {
    canStart = false;
    return undefined;
  }
  const threads = builtin('node:worker_threads');
  const { port1: port, port2 } = new threads.MessageChannel();
  let worker: InstanceType<typeof threads.Worker>;
  try {
    // The calling thread closes the files that a worker has spilled to.
    worker = new threads.Worker(script, {
      workerData: port2,
      transferList: [port2],
      execArgv: [],
      trackUnmanagedFds: false,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_MEGABYTES },
    });
  } catch {
    canStart = false;
    return undefined;
  }
  let isAlive = true;
  const stop = (): void => {
    isAlive = false;
    port.close();
    worker.terminate();
  };
  worker.on('exit', stop);
  worker.on('error', (error: NodeJS.ErrnoException) => {
    canStart &&= error.code === 'ERR_WORKER_OUT_OF_MEMORY';
    stop();
  });
  worker.unref();
  port.unref();
  return {
    post: (message) => port.postMessage(message),
    receive: () => threads.receiveMessageOnPort(port)?.message,
    openLine(request, onMessage, onClose) {
      const { port1: near, port2: far } = new threads.MessageChannel();
      near.on('message', onMessage).on('close', onClose).unref();
      port.postMessage({ ...request, port: far }, [far]);
      return {
        post: (message) => near.postMessage(message),
        poll() {
          for (let next = threads.receiveMessageOnPort(near); next; next = threads.receiveMessageOnPort(near))
            onMessage(next.message);
        },
        keepAlive: (isKept) => (isKept ? near.ref() : near.unref()),
        close: () => near.close(),
      };
    },
    isAlive: () => isAlive,
    stop,
  };
}
