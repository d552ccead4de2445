import type { Stats } from 'node:fs';
import { fs } from './builtins.js';

/** Inode, size, modification time and change time. The change time shows an edit that keeps the other three. */
export type Stamp = readonly [ino: number, size: number, mtimeMs: number, ctimeMs: number];

export const ABSENT: Stamp = [0, 0, 0, 0];

export const QUIET = { throwIfNoEntry: false } as const;

/** Follows links. A path that leads nowhere, in a loop, or through a file has no stats. */
export function statOf(absolute: string): Stats | undefined {
  try {
    return fs.statSync(absolute, QUIET);
  } catch {
    return undefined;
  }
}

export function stampOf({ ino, size, mtimeMs, ctimeMs }: Stats): Stamp {
  return [ino, size, mtimeMs, ctimeMs];
}
