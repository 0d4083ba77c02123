import type { QueryError } from '../../runtime/errors.js';
import { failure, type Reply, type Resource } from './client.js';

/** What a server says of a file's content. Any part may be missing, or hidden from a page of another origin. */
export interface Version {
  readonly size?: number;
  readonly tag?: string;
  readonly modified?: string;
}

/** Listings and headers quote a tag differently, and a proxy may weaken it. */
export const bareTag = (tag: string | undefined): string | undefined => tag?.replace(/^W\/|"/g, '');

export function contentRange(reply: Reply): { readonly start?: number; readonly size?: number } {
  const [, start, size] = /^bytes (?:(\d+)-\d+|\*)\/(?:(\d+)|\*)$/i.exec(reply.header('content-range') ?? '') ?? [];
  return { start: start ? Number(start) : undefined, size: size ? Number(size) : undefined };
}

export const isEncoded = (reply: Reply): boolean => (reply.header('content-encoding') ?? 'identity') !== 'identity';

export function versionOf(reply: Reply): Version {
  const length = reply.response.status === 200 && !isEncoded(reply) ? reply.header('content-length') : undefined;
  return {
    size: length === undefined ? contentRange(reply).size : Number(length),
    tag: bareTag(reply.header('etag')),
    modified: reply.header('last-modified'),
  };
}

export function differ(a: Version, b: Version): boolean {
  const differIn = (key: keyof Version): boolean => a[key] !== undefined && b[key] !== undefined && a[key] !== b[key];
  return differIn('size') || differIn('tag') || ((a.tag === undefined || b.tag === undefined) && differIn('modified'));
}

/** Whether bytes of the one may stand for the other's. A date, which counts whole seconds, does not prove it. */
export const areSame = (a: Version, b: Version): boolean => a.tag !== undefined && a.tag === b.tag && !differ(a, b);

export const changed = (resource: Resource): QueryError =>
  failure(resource, {}, 'it changed while it was being read. Run the query again');
