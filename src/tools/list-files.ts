import { readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { compareText } from '../support/files/json-value.js';
import { statOf } from '../support/files/stamp.js';

function walk(folder: string, above: string[]): string[] {
  const real = statOf(folder)?.isDirectory() ? realpathSync(folder) : undefined;
  if (real === undefined || above.includes(real)) return [];
  return readdirSync(folder)
    .filter((name) => !name.startsWith('.'))
    .sort(compareText)
    .flatMap((name) => {
      const path = join(folder, name);
      return statOf(path)?.isFile() ? name : walk(path, [...above, real]).map((file) => `${name}/${file}`);
    });
}

/** The files below an absolute folder, if it is there: relative to it, sorted, and without dot files. */
export const listFiles = (folder: string): string[] => walk(folder, []);
