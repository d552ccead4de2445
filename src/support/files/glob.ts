import { isAbsolute, resolve } from 'node:path';
import { compareText } from './json-value.js';
import { joinPath, toProjectPath } from './project-path.js';
import type { Reader } from './reader.js';

export function isGlob(pattern: string): boolean {
  return /[*?[{]/.test(pattern);
}

/**
 * The files that `pattern` matches below the folder `from`, as sorted project paths. The reader is shown every folder
 * that was searched, so a new match makes the cache stale. A wildcard enters neither `node_modules` nor a linked folder.
 */
export async function globFiles(reader: Reader, from: string, pattern: string): Promise<string[]> {
  const { default: fastGlob } = await import('fast-glob');
  const { lstatSync, readdirSync } = await import('node:fs');
  const { projectDir } = reader;
  const matches = fastGlob.sync(pattern, {
    cwd: resolve(projectDir, from),
    onlyFiles: false,
    followSymbolicLinks: false,
    suppressErrors: true,
    ignore: pattern.includes('node_modules') ? [] : ['**/node_modules/**'],
    fs: {
      readdirSync: ((dir: string, options: { withFileTypes: true }) => {
        reader.list(toProjectPath(projectDir, dir));
        return readdirSync(dir, options);
      }) as typeof readdirSync,
      lstatSync: (file: string) => {
        reader.kind(toProjectPath(projectDir, file));
        return lstatSync(file);
      },
    },
  });
  return matches
    .map((match) => (isAbsolute(match) ? toProjectPath(projectDir, match) : joinPath(from, match)))
    .filter((file) => reader.kind(file) === 'file')
    .sort(compareText);
}
