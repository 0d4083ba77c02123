import { readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';

export const HISTORY_SIZE = 1000;

const historyFile = (): string => process.env.SINTER_HISTORY ?? path.join(homedir(), '.sinter_history');

/** Earlier entries, the newest first. */
export function loadHistory(): string[] {
  try {
    return readFileSync(historyFile(), 'utf8').split('\n').filter(Boolean).reverse().slice(0, HISTORY_SIZE);
  } catch {
    return [];
  }
}

export function saveHistory(entries: readonly string[]): void {
  try {
    // Queries may hold private values.
    writeFileSync(historyFile(), `${entries.toReversed().join('\n')}\n`, { mode: 0o600 });
  } catch {
    // A home folder that cannot be written to is no reason to refuse queries.
  }
}
