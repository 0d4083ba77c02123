// Which URLs a session may open. This is the only part of the remote code that is loaded before a URL is used.

export interface S3Options {
  /** Such as `'http://127.0.0.1:9000'`. By default it is Amazon's, for the region. */
  readonly endpoint?: string;
  /** The default is `'us-east-1'`. */
  readonly region?: string;
  /** Without keys, requests are not signed. */
  readonly accessKeyId?: string;
  readonly secretAccessKey?: string;
  readonly sessionToken?: string;
}

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

export interface RemoteAccess {
  readonly allowUrls: boolean | readonly string[];
  readonly fetch?: Fetch;
  readonly s3: S3Options;
  /** Hears of each piece that arrives. */
  onBytes?(count: number): void;
}

export const isRemote = (location: string): boolean => /^(https?|s3):\/\//i.test(location);

/** A URL as messages and plans show it. A password or a signed query is a credential, so neither is kept. */
export function shownUrl(url: string): string {
  const bare = url.replace(/^(\w+:\/\/)[^/]*@/, '$1');
  return /^s3:/i.test(url) ? bare : bare.replace(/[?#].*/s, '');
}

/** The one spelling of a URL that is checked and then opened. Undefined if it is none, or holds a user's name. */
export function normalizeUrl(text: string): string | undefined {
  // The key of an object is taken as it stands: `%`, `?` and `#` mean nothing in it.
  const [, bucket, key = '/'] = /^s3:\/\/([a-z\d][\w.-]*)(\/.*)?$/is.exec(text) ?? [];
  if (bucket) return /\/\.\.?(\/|$)/.test(key) ? undefined : `s3://${bucket}${key}`;
  try {
    const { protocol, username, password, origin, pathname, search } = new URL(text);
    return /^https?:$/.test(protocol) && !username && !password ? origin + pathname + search : undefined;
  } catch {
    return undefined;
  }
}

/** Some servers decode a path before they resolve it, even twice, or drop what follows a semicolon. */
const CLIMBS = /(^|\/|\\|%(25)*(2f|5c))(\.|%(25)*2e){2}($|[/\\;]|%(25)*(2f|5c|3b|00))/i;

function isWithin(prefix: string, url: string): boolean {
  if (!url.startsWith(prefix)) return false;
  const rest = url.slice(prefix.length);
  if (prefix.startsWith('s3:')) return rest === '' || prefix.endsWith('/') || rest[0] === '/';
  if (prefix.includes('?')) return rest === '';
  const [path] = rest.split('?');
  return (path === '' || prefix.endsWith('/') || path[0] === '/') && !CLIMBS.test(path);
}

/** `url` and the prefixes are normalized. A prefix ends with a whole name: `/data` does not allow `/database`. */
export function isAllowed({ allowUrls }: RemoteAccess, url: string): boolean {
  return typeof allowUrls === 'boolean' ? allowUrls : allowUrls.some((prefix) => isWithin(prefix, url));
}
