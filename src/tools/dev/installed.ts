import { readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { readDependencyGraph } from '../../autoloader/discovery/dependency-graph.js';
import { INSTALL_RECORDS } from '../../autoloader/discovery/install-record.js';
import { PackageFinder } from '../../autoloader/discovery/package-finder.js';
import { isInstalled } from '../../autoloader/discovery/package.js';
import type { Project } from '../../autoloader/project/locate.js';
import { Reader } from '../../support/files/reader.js';
import { statOf } from '../../support/files/stamp.js';

/** What npm, pnpm, Yarn and Bun write as an install ends. */
const RECEIPTS = [...INSTALL_RECORDS.map((name) => `node_modules/${name}`), '.pnp.cjs', 'bun.lock', 'bun.lockb'];

function namesIn(folder: string): string[] {
  try {
    const names = readdirSync(folder).filter((name) => !name.startsWith('.'));
    return names.flatMap((name) => (name.startsWith('@') ? [name, ...namesIn(join(folder, name))] : name));
  } catch {
    return [];
  }
}

/**
 * A text that changes with the installed packages, also those of a workspace's root. It is polled: a watcher would need
 * a handle for each package, in folders that an install deletes and makes anew.
 */
export function installedStamp(dir: string): string {
  const receipts = RECEIPTS.map((file) => statOf(join(dir, file))?.mtimeMs);
  const above = dirname(dir) === dir ? '' : installedStamp(dirname(dir));
  return [...receipts, ...namesIn(join(dir, 'node_modules')), above].join();
}

/** The absolute folders of the packages that are edited in place: local bundles, workspace members and links. */
export function editableFolders({ dir, settings }: Project): string[] {
  const graph = readDependencyGraph(new PackageFinder(new Reader(dir)), settings.searchFolders);
  const folders = [...graph.dependencies.keys()].filter((pkg) => !isInstalled(pkg)).map((pkg) => pkg.dir);
  return [...folders, ...settings.searchFolders].map((each) => resolve(dir, each));
}
