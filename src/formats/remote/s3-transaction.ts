// Writing to S3. No object appears before `commit`: a large one is a multipart upload that is completed only then,
// and a small one waits in memory. The limits are at https://docs.aws.amazon.com/AmazonS3/latest/userguide/qfacts.html

import { fail } from '../../runtime/errors.js';
import { md5Of } from '../../runtime/scalar/digest.js';
import { ByteBuffer } from '../bytes.js';
import type { FileTransaction, PendingFile } from '../files/platform.js';
import { Client, failure, PassingFailure } from './client.js';
import { answerOf, errorIn, escapeXml, s3Resource, textOf } from './s3-api.js';
import { versionOf } from './version.js';

/** S3 wants 5 MiB or more in each part but the last. */
const PART_BYTES = 2 ** 23;
const MAX_PARTS = 10_000;
const MAX_PARTS_IN_FLIGHT = 4;
/** Beyond this in all, a small file goes as an upload of one part. */
const MAX_WAITING_BYTES = 2 ** 25;
/** After a cancellation, a request that begins an upload or makes an object appear has this long to tell its outcome. */
const GRACE_MILLISECONDS = 1000;

/** Some servers want equal parts, so they grow only after 40 GiB. They then reach 2 GiB, and 2 TiB in all. */
export const partBytes = (number: number): number => PART_BYTES * 2 ** Math.ceil(Math.max(number - 5000, 0) / 625);

interface Upload {
  readonly path: string;
  /** All of the bytes, if no multipart upload was begun. */
  whole?: Uint8Array;
  id?: string;
  readonly tags: string[];
  state: 'pending' | 'committing' | 'committed';
}

export class S3Transaction implements FileTransaction {
  readonly #client: Client;
  /** For the requests whose answers tell what there is to clean up. */
  readonly #steady: Client;
  /** A cancelled query does not end its requests. */
  readonly #cleaner: Client;
  readonly #uploads: Upload[] = [];
  readonly #inFlight = new Set<Promise<void>>();
  #failure: { readonly error: unknown } | undefined;
  #waitingBytes = 0;

  constructor(client: Client) {
    this.#client = client;
    this.#steady = new Client(client.access);
    this.#cleaner = new Client(client.access);
  }

  async #withGrace<T>(request: Promise<T>): Promise<T> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const startGrace = (): void => {
      timer ??= setTimeout(this.#steady.cancellation.cancel, GRACE_MILLISECONDS);
    };
    const off = this.#client.cancellation.on(startGrace);
    if (this.#client.cancellation.aborted) startGrace();
    try {
      return await request;
    } finally {
      off();
      clearTimeout(timer);
    }
  }

  async create(path: string, keepContent: boolean): Promise<PendingFile> {
    if (keepContent)
      fail('IO', `Cannot add rows to '${path}': an object in S3 can only be replaced. Make the location a folder`);
    s3Resource(this.#client.access, path);
    const upload: Upload = { path, tags: [], state: 'pending' };
    this.#uploads.push(upload);
    let held = new ByteBuffer();
    const sendHeld = (): Promise<void> => {
      const bytes = held.content();
      held = new ByteBuffer();
      return this.#sendPart(upload, bytes);
    };
    return {
      write: async (bytes) => {
        for (let start = 0; start < bytes.length; ) {
          if (held.length === partBytes(upload.tags.length + 1)) await sendHeld();
          const piece = bytes.subarray(start, start + partBytes(upload.tags.length + 1) - held.length);
          held.append(piece);
          start += piece.length;
        }
      },
      close: async () => {
        if (upload.id !== undefined || this.#waitingBytes + held.length > MAX_WAITING_BYTES) return sendHeld();
        upload.whole = held.content().slice();
        this.#waitingBytes += held.length;
      },
    };
  }

  /** S3 has no locks: writers in other processes are not shut out. */
  async claim(): Promise<void> {}

  async markPartitioned(): Promise<void> {}

  async #sendPart(upload: Upload, body: Uint8Array): Promise<void> {
    const { access } = this.#client;
    const { path, tags } = upload;
    if (tags.length === MAX_PARTS) fail('LIMIT', `Cannot write '${path}': S3 takes at most 10,000 parts`);
    await this.#drain(MAX_PARTS_IN_FLIGHT - 1);
    if (upload.id === undefined) {
      const [resource, request] = [s3Resource(access, path, { uploads: '' }), { method: 'POST' } as const];
      upload.id = textOf(await this.#withGrace(this.#steady.exchange(resource, request, answerOf)), 'UploadId');
      if (upload.id === undefined) throw failure(resource, request, 'the server began no upload');
    }
    const number = tags.push('');
    const resource = s3Resource(access, path, { partNumber: String(number), uploadId: upload.id });
    const request = { method: 'PUT', body } as const;
    this.#start(
      this.#client.exchange(resource, request, async (reply) => {
        await answerOf(reply);
        tags[number - 1] = reply.header('etag') ?? '';
        if (tags[number - 1] === '') throw failure(resource, request, "the server's ETag header is missing or hidden");
      }),
    );
  }

  #start(request: Promise<unknown>): void {
    const settled: Promise<void> = request
      .catch((error) => {
        this.#failure ??= { error };
      })
      .then(() => void this.#inFlight.delete(settled));
    this.#inFlight.add(settled);
  }

  /** Waits until at most so many requests are in flight, and throws what any has failed with. */
  async #drain(most: number): Promise<void> {
    while (this.#inFlight.size > most && !this.#failure) await Promise.race(this.#inFlight);
    if (this.#failure) throw this.#failure.error;
  }

  async #publish(upload: Upload): Promise<void> {
    const [client, { access }] = [this.#steady, this.#steady];
    const { path, id, whole, tags } = upload;
    upload.state = 'committing';
    if (id === undefined) await client.exchange(s3Resource(access, path), { method: 'PUT', body: whole }, answerOf);
    else {
      const parts = tags.map(
        (tag, index) => `<Part><PartNumber>${index + 1}</PartNumber><ETag>${escapeXml(tag)}</ETag></Part>`,
      );
      const body = `<CompleteMultipartUpload>${parts.join('')}</CompleteMultipartUpload>`;
      const resource = s3Resource(access, path, { uploadId: id });
      const request = { method: 'POST', headers: { 'content-type': 'application/xml' }, body, accepts: [404] } as const;
      // The status is sent before the work is done, so an error may come with 200.
      const error = await client.exchange(resource, request, async (reply) => {
        const xml = await answerOf(reply);
        if (xml.includes('</CompleteMultipartUploadResult>')) return undefined;
        if (xml.includes('<Error') || !reply.response.ok) return errorIn(xml, access);
        throw new PassingFailure('the answer to the upload was cut short');
      });
      if (error !== undefined && !(error.startsWith('NoSuchUpload') && (await this.#stands(upload))))
        throw failure(resource, request, `the server answered ${error}`);
    }
    upload.state = 'committed';
  }

  /** Whether an attempt whose answer was lost completed the upload. The tag of such an object digests its parts' tags. */
  async #stands({ path, tags }: Upload): Promise<boolean> {
    const digits = tags.join('').match(/[\da-f]{2}/gi) ?? [];
    const digest = md5Of(Uint8Array.from(digits, (pair) => Number.parseInt(pair, 16)));
    const expected = `${[...digest].map((byte) => byte.toString(16).padStart(2, '0')).join('')}-${tags.length}`;
    const request = { method: 'HEAD', accepts: [403, 404] } as const;
    return (await this.#steady.exchange(s3Resource(this.#steady.access, path), request, versionOf)).tag === expected;
  }

  #remove(path: string, query?: Record<string, string>): Promise<unknown> {
    const resource = s3Resource(this.#cleaner.access, path, query);
    return this.#cleaner.exchange(resource, { method: 'DELETE', accepts: [404] }, answerOf);
  }

  async commit(obsolete: readonly string[]): Promise<void> {
    await this.#drain(0);
    this.#client.cancellation.check();
    for (const upload of this.#uploads) {
      await this.#drain(MAX_PARTS_IN_FLIGHT - 1);
      this.#start(this.#withGrace(this.#publish(upload)));
    }
    await this.#drain(0);
    this.#uploads.length = 0;
    await Promise.all(obsolete.map((path) => this.#remove(path)));
  }

  /** Several files are those of a folder, whose names are new. A single one may have had an earlier content. */
  async abort(): Promise<void> {
    this.#client.cancellation.cancel();
    await Promise.all(this.#inFlight);
    const uploads = this.#uploads.splice(0);
    await Promise.allSettled(
      uploads.flatMap(({ path, id, state }) => [
        id !== undefined && state !== 'committed' && this.#remove(path, { uploadId: id }),
        state !== 'pending' && uploads.length > 1 && this.#remove(path),
      ]),
    );
  }
}
