// Addresses, signatures and answers of the S3 protocol: https://docs.aws.amazon.com/AmazonS3/latest/API/

import { AwsV4Signer } from 'aws4fetch';
import { fail } from '../../runtime/errors.js';
import { isAllowed, type RemoteAccess } from './access.js';
import { PassingFailure, type Reply, type Resource } from './client.js';

const MAX_KEY_BYTES = 1024;
const MAX_ANSWER_BYTES = 2 ** 24;
/** These come with a status that would otherwise be final, even with 200. */
const PASSING_CODES = ['RequestTimeout', 'InternalError', 'SlowDown', 'ServiceUnavailable', 'OperationAborted'];
const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** The content of each element of this name, still as XML. S3's answers nest none within itself. */
export function elementsOf(xml: string, name: string): string[] {
  const pieces = xml.split(`<${name}>`).slice(1);
  return pieces.map((piece) => piece.split(`</${name}>`, 1)[0]);
}

export function textOf(xml: string, name: string): string | undefined {
  return elementsOf(xml, name)[0]?.replace(
    /&(?:#(x[\da-f]{1,5}|\d{1,6})|(amp|lt|gt|quot|apos));/gi,
    (_, code, entity) => (code ? String.fromCodePoint(Number(`0${code}`)) : ENTITIES[entity.toLowerCase()]),
  );
}

export const escapeXml = (text: string): string => text.replace(/[&<>]/g, (unit) => `&#${unit.charCodeAt(0)};`);

export const answerOf = async (reply: Reply): Promise<string> =>
  new TextDecoder().decode(await reply.bytes(MAX_ANSWER_BYTES));

/** What an error document says. The rest of it quotes the signed request, and some servers' messages quote a key. */
export function errorIn(xml: string, { s3 }: RemoteAccess): string {
  const code = textOf(xml, 'Code') ?? '';
  let text = [code, textOf(xml, 'Message')].filter(Boolean).join(': ');
  for (const secret of [s3.sessionToken, s3.secretAccessKey, s3.accessKeyId])
    if (secret) text = text.replaceAll(secret, '***');
  text = text.replace(/\p{Cc}/gu, ' ').slice(0, 300);
  if (PASSING_CODES.includes(code)) throw new PassingFailure(`the server answered ${text}`);
  return text;
}

const encode = (text: string): string =>
  encodeURIComponent(text).replace(/[!'()*]/g, (unit) => `%${unit.charCodeAt(0).toString(16).toUpperCase()}`);

export function splitUrl(url: string): { readonly bucket: string; readonly key: string } {
  const [, bucket, key] = /^s3:\/\/([^/]*)\/?(.*)$/s.exec(url) as RegExpExecArray;
  return { bucket, key };
}

function bucketAddress({ s3: { endpoint, region = 'us-east-1' } }: RemoteAccess, bucket: string): string {
  if (endpoint) return `${endpoint.replace(/\/+$/, '')}/${bucket}`;
  const host = `s3.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`;
  // Amazon's certificate covers one label before the host.
  return /^[a-z\d-]+$/.test(bucket) ? `https://${bucket}.${host}` : `https://${host}/${bucket}`;
}

const signingKeys = new WeakMap<object, Map<string, ArrayBuffer>>();

/** The object at an `s3:` URL, or with a `prefix` in the query its bucket. Every request to S3 is made of one of these. */
export function s3Resource(access: RemoteAccess, name: string, query: Readonly<Record<string, string>> = {}): Resource {
  const { bucket, key } = splitUrl(name);
  if (!isAllowed(access, name)) fail('IO', `Access to '${name}' is not allowed: see the option allowUrls`);
  if (new TextEncoder().encode(key).length > MAX_KEY_BYTES)
    fail('LIMIT', `The key of '${name}' is longer than S3's limit of 1,024 bytes`);
  // A URL would resolve the dots, and so name another object.
  if (/(^|\/)\.\.?(\/|$)|\p{Cs}/u.test(key)) fail('IO', `Cannot open '${name}': a URL cannot name this key`);
  const path = 'prefix' in query ? '' : key.split('/').map(encode).join('/');
  const search = Object.entries(query).map(([parameter, value]) => `${parameter}=${encode(value)}`);
  const { accessKeyId, secretAccessKey, sessionToken, region = 'us-east-1' } = access.s3;
  const cache = signingKeys.get(access) ?? new Map();
  signingKeys.set(access, cache);
  return {
    name,
    url: `${bucketAddress(access, bucket)}/${path}${search.length > 0 ? '?' : ''}${search.join('&')}`,
    async sign(request) {
      if (!accessKeyId || !secretAccessKey) return request.headers;
      const keys = { accessKeyId, secretAccessKey, sessionToken };
      return Object.fromEntries(
        (await new AwsV4Signer({ ...request, ...keys, service: 's3', region, cache }).sign()).headers,
      );
    },
    async explain(reply) {
      const text = errorIn(await answerOf(reply), access);
      const actual = reply.header('x-amz-bucket-region');
      if (actual && actual !== region && /^[\w-]+$/.test(actual))
        return `${text} The bucket is in ${actual}: give that as the region`;
      return reply.response.status === 403 && !accessKeyId ? `${text} (no keys were given for S3)` : text;
    },
  };
}
