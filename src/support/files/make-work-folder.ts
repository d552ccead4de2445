import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { statOf } from './stamp.js';
import { WORK_DIR } from './work-folder.js';

/** Makes `.bundleboot/`, which tells git to ignore it. */
export function makeWorkFolder(projectDir: string): void {
  const ignoreFile = join(projectDir, WORK_DIR, '.gitignore');
  if (statOf(ignoreFile)?.size) return;
  mkdirSync(join(projectDir, WORK_DIR), { recursive: true });
  writeFileSync(ignoreFile, '*\n');
}
