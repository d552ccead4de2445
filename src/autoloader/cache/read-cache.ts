import { trace } from '../../support/files/builtins.js';
import { toAbsolute } from '../../support/files/project-path.js';
import { statOf } from '../../support/files/stamp.js';
import { readCacheFile } from './cache-file.js';

/** The indexes of the paths whose stamps differ. This loop is most of what a warm boot adds to its imports. */
function findChanged(projectDir: string, paths: string[], stamps: Float64Array): number[] {
  const changed: number[] = [];
  for (let index = 0, at = 0; index < paths.length; index++, at += 4) {
    const stats = statOf(toAbsolute(projectDir, paths[index]!));
    const same =
      stats === undefined
        ? stamps[at] === 0 && stamps[at + 3] === 0
        : stats.ctimeMs === stamps[at + 3] &&
          stats.mtimeMs === stamps[at + 2] &&
          stats.size === stamps[at + 1] &&
          stats.ino === stamps[at];
    if (!same) changed.push(index);
  }
  return changed;
}

/**
 * The cached value, if everything that it rests on is as it was. Stamps settle that at once. Where they differ, as in
 * a copied folder or a container image, the content decides, and the stamps are brought up to date.
 */
export async function readCache<T>(projectDir: string, key: string): Promise<T | undefined> {
  const file = readCacheFile<T>(projectDir, key);
  if (file === undefined) return undefined;
  const { entry } = file;
  const { paths } = entry;
  const changed = entry.root === projectDir ? findChanged(projectDir, paths, file.stamps) : [...paths.keys()];
  if (changed.length === 0) return entry.value;
  trace('%d cached stamps differ, first %s', changed.length, paths[changed[0]!]);
  const { confirmCache } = await import('./write-cache.js');
  return (await confirmCache(projectDir, file, changed)) ? entry.value : undefined;
}
