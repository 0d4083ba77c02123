import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Thread } from './host.js';

/** False once a worker has failed to start. An application that is bundled into one file has no worker script. */
let canStart: boolean | undefined;

export function startThread(): Thread | undefined {
  if (canStart === false || !import.meta.url?.endsWith('/dist/host-node.js')) return undefined;
  const script = new URL('worker.js', import.meta.url);
  canStart ??= existsSync(script);
  if (!canStart) return undefined;
  const threads: typeof import('node:worker_threads') = createRequire(import.meta.url)('node:worker_threads');
  const { port1: port, port2 } = new threads.MessageChannel();
  let worker: InstanceType<typeof threads.Worker>;
  try {
    worker = new threads.Worker(script, { workerData: port2, transferList: [port2], execArgv: [] });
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
    isAlive: () => isAlive,
    stop,
  };
}
