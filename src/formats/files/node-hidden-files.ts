// A write keeps hidden files beside its target, which listings pass over:
//
//   .sinter-MACHINE-PID-UUID.tmp        a file that is not finished, or a folder that a cluster writes into
//   .sinter-MACHINE-PID-UUID.KEY.lock   a claim on the target that KEY stands for
//
// A process that is killed leaves them behind. The name tells a later write whether their owner still runs. Where it
// cannot tell, as from another machine, their age does.

import { createHash, randomUUID } from 'node:crypto';
import { readlinkSync, rmSync } from 'node:fs';
import { readdir, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import paths from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { checkCancelled } from '../damage.js';

const HIDDEN_NAME = /^\.sinter-(?:([\da-f]{12})-(\d+)-)?[\da-f-]{36}\.(tmp|[\da-f]{12}\.lock)$/;
const ABANDONED_FILE_MILLISECONDS = 24 * 3600_000;
const ABANDONED_LOCK_MILLISECONDS = 300_000;
const RENEWAL_MILLISECONDS = 10_000;

const ignore = (): void => {};
const digest = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 12);

function attemptToRead(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

let machine: string | undefined;

/** Containers may share a host name and yet number their processes apart. */
function thisMachine(): string {
  machine ??= digest(attemptToRead(hostname) + attemptToRead(() => readlinkSync('/proc/self/ns/pid')));
  return machine;
}

const own = new Set<string>();

function removeOwn(): void {
  for (const path of own) rmSync(path, { force: true, recursive: true });
}

/** Until it is forgotten, `process.exit()` removes the file. */
export function hiddenPath(folder: string, ending = 'tmp'): string {
  const path = paths.join(folder, `.sinter-${thisMachine()}-${process.pid}-${randomUUID()}.${ending}`);
  if (own.size === 0) process.on('exit', removeOwn);
  own.add(path);
  return path;
}

export function forgetHidden(path: string): void {
  if (own.delete(path) && own.size === 0) process.off('exit', removeOwn);
}

export async function removeHidden(path: string): Promise<void> {
  await rm(path, { force: true, recursive: true }).catch(ignore);
  forgetHidden(path);
}

function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

async function isAbandoned(path: string, [, owner, pid, ending]: RegExpExecArray): Promise<boolean> {
  if (own.has(path)) return false;
  if (owner === thisMachine() && hasEnded(Number(pid))) return true;
  const age = Date.now() - ((await stat(path).catch(() => undefined))?.mtimeMs ?? Date.now());
  return age > (ending === 'tmp' ? ABANDONED_FILE_MILLISECONDS : ABANDONED_LOCK_MILLISECONDS);
}

/**
 * Removes what killed writes left in a folder, and gives the hidden names that remain. A write into partition folders
 * keeps a file above them too, so those are searched only if something was found.
 */
export async function clearAbandoned(folder: string, isSuspect = false): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  const remaining: string[] = [];
  let descends = isSuspect;
  for (const { name } of entries) {
    const parts = HIDDEN_NAME.exec(name);
    if (!parts) continue;
    if (await isAbandoned(paths.join(folder, name), parts)) {
      await removeHidden(paths.join(folder, name));
      descends = true;
    } else remaining.push(name);
  }
  for (const entry of descends ? entries : []) {
    if (entry.isDirectory() && entry.name.includes('=')) await clearAbandoned(paths.join(folder, entry.name), true);
  }
  return remaining;
}

/**
 * Waits until no other process claims `key` in this folder, and gives the way to end the claim. Each contender makes
 * its file first and looks for others after, so two cannot both see none. One that sees another steps back for a while.
 */
export async function claim(folder: string, key: string, signal?: AbortSignal): Promise<() => Promise<void>> {
  const ending = `${digest(key)}.lock`;
  for (let pause = 10; ; pause = Math.min(2 * pause, 500)) {
    checkCancelled(signal);
    const path = hiddenPath(folder, ending);
    await writeFile(path, '', { flag: 'wx' }).catch((error) => removeHidden(path).then(() => Promise.reject(error)));
    const names = await clearAbandoned(folder);
    if (!names.some((name) => name.endsWith(ending) && name !== paths.basename(path))) {
      const renewal = setInterval(() => utimes(path, new Date(), new Date()).catch(ignore), RENEWAL_MILLISECONDS);
      return () => {
        clearInterval(renewal);
        return removeHidden(path);
      };
    }
    await removeHidden(path);
    await sleep(pause * Math.random());
  }
}
