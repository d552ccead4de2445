import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { writeFailed } from '../../support/files/write-files.js';

/** Text by relative path. */
export type Files = Record<string, string>;

export const asJson = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

/** Never overwrites a file, nor writes through a link. */
export function writeNew(dir: string, files: Files): void {
  for (const [file, text] of Object.entries(files)) {
    try {
      mkdirSync(dirname(resolve(dir, file)), { recursive: true });
      writeFileSync(resolve(dir, file), text, { flag: 'wx' });
    } catch (cause) {
      throw writeFailed(file, cause);
    }
  }
}
