import { createRequire } from 'node:module';
import { join, resolve, sep } from 'node:path';
import { pickExport } from '../../support/modules/pick-export.js';
import type { BundleToLoad } from '../plan/snapshot.js';

/** A bundle's export in each module of its package that `require()` has loaded. Nothing more is loaded for this. */
export function findRequired(projectDir: string, { dir, exportName }: BundleToLoad): unknown[] {
  const root = resolve(projectDir, dir) + sep;
  const isOwn = (file: string): boolean =>
    file.startsWith(root) && !file.slice(root.length).split(sep).includes('node_modules');
  return Object.entries(createRequire(join(projectDir, 'package.json')).cache)
    .filter(([file]) => isOwn(file))
    .flatMap(([file, module]) => {
      try {
        return [pickExport({ default: module?.exports }, exportName, {}, file)];
      } catch {
        // Most of a package's modules have no such export.
        return [];
      }
    });
}
