// The session's options that say where data may come from and go to.

import { normalizeUrl, type RemoteAccess, type S3Options, shownUrl } from '../formats/remote/access.js';
import { fail } from '../runtime/errors.js';
import { rejectArgument, requireFunction } from './arguments.js';
import { requireKnownOptions, type SessionOptions } from './options.js';

const S3_OPTIONS = ['endpoint', 'region', 'accessKeyId', 'secretAccessKey', 'sessionToken'] as const;

export function allowedFiles({ allowFiles = true }: SessionOptions): boolean | readonly string[] {
  if (typeof allowFiles === 'boolean') return allowFiles;
  if (Array.isArray(allowFiles) && allowFiles.every((folder) => typeof folder === 'string' && folder !== '')) {
    return [...allowFiles];
  }
  return rejectArgument('allowFiles', 'true, false or a list of folders', allowFiles);
}

function allowedUrls({ allowUrls = false }: SessionOptions): RemoteAccess['allowUrls'] {
  if (typeof allowUrls === 'boolean') return allowUrls;
  if (!Array.isArray(allowUrls)) fail('TYPE', 'allowUrls must be true, false or a list of URLs');
  return allowUrls.map(
    (prefix) =>
      normalizeUrl(String(prefix)) ??
      fail('TYPE', `allowUrls takes http, https and s3 URLs without a password, not '${shownUrl(String(prefix))}'`),
  );
}

/** No message quotes a value, since a key may have been given in the wrong place. */
export function s3Options({ s3 = {} }: SessionOptions): S3Options {
  if (typeof s3 !== 'object' || s3 === null) fail('TYPE', 's3 must be an object');
  requireKnownOptions('s3', s3, S3_OPTIONS);
  const given = S3_OPTIONS.flatMap((name) => (s3[name] === undefined || s3[name] === '' ? [] : [[name, s3[name]]]));
  for (const [name, value] of given) {
    if (typeof value !== 'string' || !(name === 'region' ? /^[\w-]+$/ : /^[ -~]+$/).test(value))
      fail('TYPE', `s3.${name} must be ${name === 'region' ? 'the name of a region' : 'one line of ASCII text'}`);
  }
  const options: S3Options = Object.fromEntries(given);
  if (!options.accessKeyId !== !options.secretAccessKey)
    fail('TYPE', 'S3 needs both an accessKeyId and a secretAccessKey, or neither');
  const endpoint = options.endpoint && normalizeUrl(options.endpoint);
  if (options.endpoint && !/^http[^?]*$/.test(endpoint ?? ''))
    fail('TYPE', 's3.endpoint must be an http or https URL, without a password or a query');
  return { ...options, endpoint };
}

export function remoteAccess(options: SessionOptions): RemoteAccess {
  const own = options.fetch === undefined ? undefined : requireFunction('fetch', options.fetch);
  return { allowUrls: allowedUrls(options), fetch: own, s3: s3Options(options) };
}
