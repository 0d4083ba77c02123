/** A Web Worker, Node's Worker, a MessagePort, or a worker's global scope. */
export interface Endpoint {
  postMessage(message: unknown, transfer: never): void;
}

type Listener = (event: never) => void;

/** @internal Node's objects are event emitters, and the web's are event targets. */
export interface Channel {
  postMessage(message: unknown, transfer?: readonly unknown[]): void;
  on?(type: string, listener: Listener): void;
  off?(type: string, listener: Listener): void;
  addEventListener?(type: string, listener: Listener): void;
  removeEventListener?(type: string, listener: Listener): void;
  start?(): void;
  close?(): void;
  terminate?(): unknown;
}

/** @internal Gives a way to stop listening. The listener of `message` gets the message itself. */
export function listen<T>(channel: Channel, type: string, listener: (value: T) => void): () => void {
  if (channel.on) {
    channel.on(type, listener);
    return () => channel.off?.(type, listener);
  }
  const unwrap = (event: MessageEvent): void => listener(type === 'message' ? event.data : event);
  channel.addEventListener?.(type, unwrap);
  channel.start?.();
  return () => channel.removeEventListener?.(type, unwrap);
}

/** @internal */
export function isChannel(value: unknown): value is Channel {
  const channel = value as Channel | undefined;
  return typeof channel?.postMessage === 'function' && (channel.on ?? channel.addEventListener) !== undefined;
}
