import { fail } from '../../runtime/errors.js';

export interface Address {
  /** `host:port`. This is all of the URL that a message may show. */
  readonly target: string;
  readonly isLoopback: boolean;
  readonly usesTls: boolean;
  readonly token: string | undefined;
  readonly userId: string | undefined;
  readonly userAgent: string | undefined;
  /** The parameters that mean nothing to the client, for a proxy in front of Spark. */
  readonly headers: ReadonlyMap<string, string>;
}

const DEFAULT_PORT = 15002;
const SHAPE = /^sc:\/\/(\[[\da-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?\/?((?:;[^;]*)*)$/i;

/** Says nothing of the text itself, any part of which may be a token. */
const reject = (flaw: string): never => fail('PLAN', `The URL of a cluster ${flaw}`);

function readParameters(text: string): Map<string, string> {
  const parameters = new Map<string, string>();
  for (const pair of text.split(';').filter(Boolean)) {
    const [, name, value] = /^([\w.-]+)=(.*)$/s.exec(pair) ?? reject('has a parameter that is not name=value');
    let decoded = '';
    try {
      decoded = decodeURIComponent(value);
    } catch {
      reject('has a parameter with a bad percent escape');
    }
    if (name !== 'user_id' && !/^[ -~]*$/.test(decoded)) reject('has a parameter that is not printable ASCII');
    parameters.set(name.toLowerCase(), decoded);
  }
  return parameters;
}

/** Reads `sc://host:port/;name=value;…`, as Spark Connect defines it. */
export function parseAddress(url: string): Address {
  const [, host, port = DEFAULT_PORT, rest] = SHAPE.exec(url) ?? reject('must look like sc://host:port/;name=value');
  if (Number(port) < 1 || Number(port) > 65535) reject('has a port that is out of range');
  const headers = readParameters(rest);
  const take = (name: string): string | undefined => {
    const value = headers.get(name);
    headers.delete(name);
    return value || undefined;
  };
  const [ssl, token, userId, userAgent] = ['use_ssl', 'token', 'user_id', 'user_agent'].map(take);
  if (ssl !== undefined && !/^(true|false)$/i.test(ssl)) reject('must give use_ssl as true or false');
  if (take('session_id')) reject('cannot name a session_id: Sinter needs settings of its own, and ends its session');
  take('grpc_max_message_size');
  const isLoopback = /^(localhost|127(\.\d+){3}|\[::1\])$/i.test(host);
  const needsTls = token !== undefined && !isLoopback;
  const usesTls = ssl === undefined ? needsTls : ssl.toLowerCase() === 'true';
  if (needsTls && !usesTls) reject('has a token, which is sent to another machine only with use_ssl=true');
  return { target: `${host}:${port}`, isLoopback, usesTls, token, userId, userAgent, headers };
}
