import * as fs from 'node:fs';
import { join } from 'node:path';
import { statOf } from '../../../support/files/stamp.js';
import { TEMPORARY } from '../../../support/files/write-files.js';

export function isSameFile(original: string, copy: string): boolean {
  const [ours, theirs] = [statOf(original), statOf(copy)];
  if (!ours || !theirs?.isFile() || ours.size !== theirs.size || (ours.mode ^ theirs.mode) & 0o100) return false;
  return fs.readFileSync(original).equals(fs.readFileSync(copy));
}

const namesIn = (folder: string): string[] => (statOf(folder)?.isDirectory() ? fs.readdirSync(folder) : []);

/** Fails on a file system without hard links, and past its limit of links to one file. */
function tryLink(existing: string, file: string): boolean {
  try {
    fs.linkSync(existing, file);
    return true;
  } catch {
    return false;
  }
}

/** Copies the entries that `listFolder()` gave. A file that one of the `twins` has too becomes a hard link to that one. */
export function copyEntries(entries: string[], from: string, to: string, twins: readonly string[] = []): void {
  fs.mkdirSync(to, { recursive: true });
  for (const entry of entries) {
    const [original, file] = [join(from, entry), join(to, entry)];
    const isShared = (twin: string): boolean =>
      isSameFile(original, join(twin, entry)) && tryLink(join(twin, entry), file);
    if (entry.endsWith('/')) fs.mkdirSync(file, { recursive: true });
    else if (!twins.some(isShared)) fs.copyFileSync(original, file, fs.constants.COPYFILE_FICLONE);
  }
}

/**
 * Where each package lies in the kept copies, so that its files are stored once. With hard links every copy stays a
 * whole `node_modules`: it can be deleted alone, and any version of Bundleboot can run it. No link leads to an installed
 * file, which a patch would change in place.
 */
export class KeptTwins {
  readonly #folders = new Map<string, Set<string>>();

  constructor(root: string) {
    for (const name of namesIn(root)) if (!name.endsWith(TEMPORARY)) this.addCopy(join(root, name));
  }

  of(name: string): string[] {
    return [...(this.#folders.get(name) ?? [])];
  }

  addCopy(copy: string): void {
    this.#addModulesOf(copy);
    this.#addModulesOf(join(copy, 'package'));
  }

  #addModulesOf(folder: string): void {
    const modules = join(folder, 'node_modules');
    const names = namesIn(modules).flatMap((name) =>
      name.startsWith('@') ? namesIn(join(modules, name)).map((inner) => `${name}/${inner}`) : name,
    );
    for (const name of names) {
      this.#folders.set(name, (this.#folders.get(name) ?? new Set<string>()).add(join(modules, name)));
      this.#addModulesOf(join(modules, name));
    }
  }
}
