import type { Package } from '../discovery/package.js';
import { formatProblem } from '../../support/errors/bundleboot-error.js';
import type { Reader } from '../../support/files/reader.js';
import type { PackageFile } from '../config/sources.js';
import type { FileChange } from '../../support/files/write-files.js';
import { judgeCopy, judgeOrphan, readShipped, type Copy, type Verdict } from './copies.js';
import { manifestSlot, mergeCommand, publishedDir, yamlSlots, type FileKind } from './layout.js';
import { formatLock, readLock, type Lock, type LockedPackage } from './lock-file.js';
import { findOriginals } from './originals.js';

const isEdited = ({ state }: Verdict): boolean => state === 'edited' || state === 'diverged';

/** Works out how the published folder must change. It only reads; `writeFiles()` carries the changes out. */
export class Publication {
  readonly dir: string;
  /** As it will be after the changes. */
  readonly lock: Lock;
  readonly copies: Copy[] = [];
  /** These hold for as long as nothing changes. */
  readonly warnings: string[] = [];
  /** These are about the changes, and are said once, when those are made. */
  readonly notices: string[] = [];
  readonly #reader: Reader;
  readonly #changes: FileChange[] = [];
  /** What `lock.json` says now; `undefined` if it must be rewritten anyway. */
  readonly #lockText: string | undefined;

  constructor(reader: Reader, kernelDir: string) {
    this.#reader = reader;
    this.dir = publishedDir(kernelDir);
    const { lock, hadConflicts } = readLock(reader, this.lockFile);
    this.lock = lock;
    this.#lockText = hadConflicts ? undefined : formatLock(lock);
    if (hadConflicts) {
      const problem = 'A merge left it with conflict markers or misplaced commas, and it is rebuilt from both sides.';
      this.notices.push(formatProblem(problem, { file: this.lockFile, fix: 'Commit the result.' }));
    }
  }

  get lockFile(): string {
    return `${this.dir}/lock.json`;
  }

  /** `lock.json` is last: if the process dies before it, the next boot still recognises every copy. */
  get changes(): FileChange[] {
    const text = formatLock(this.lock);
    return text === this.#lockText
      ? this.#changes
      : [...this.#changes, { file: this.lockFile, bytes: Buffer.from(text) }];
  }

  /** Lists a package as present. */
  add(name: string, { path, stray }: Pick<LockedPackage, 'path' | 'stray'>): LockedPackage {
    const known = this.lock.get(name);
    // After pulling an uninstall, the package lies in node_modules until the next install. That is no new install,
    // and it stays listed as removed, so that a real one counts.
    const isLeftover = stray && known?.stray === false;
    const locked: LockedPackage = {
      removed: isLeftover && known.removed,
      generation: (known?.generation ?? 1) + (known?.removed && !isLeftover ? 1 : 0),
      path,
      stray: stray && !isLeftover,
      via: known?.via ?? [],
      files: known?.files ?? new Map<string, never>(),
    };
    this.lock.set(name, locked);
    return locked;
  }

  /** Publishes the manifest of a package that was added, and returns the file to read it from. */
  publishManifest({ name }: Package, original: string): string {
    const { copy, edited } = this.#publish(name, manifestSlot(name), original);
    return edited ? copy : original;
  }

  /** The file that `publishManifest()` would return. Asking publishes nothing. */
  manifestInUse(name: string, original: string): string {
    const slot = manifestSlot(name);
    const copy = { package: name, file: `${this.dir}/${slot}` };
    const bytes = readShipped(this.#reader, original, name) ?? Buffer.alloc(0);
    return isEdited(judgeCopy(this.#reader, copy, bytes, this.lock.get(name)?.files.get(slot))) ? copy.file : original;
  }

  /** The config copies of a package that differ from what they were made from. */
  editedConfig(name: string, environment: string): string[] {
    return yamlSlots(name, 'config', environment).flatMap((slot) => {
      const [file, locked] = [`${this.dir}/${slot}`, this.lock.get(name)?.files.get(slot)];
      return locked && judgeOrphan(this.#reader, file, locked).state === 'leftover' ? file : [];
    });
  }

  /** Publishes what a package that was added ships for an environment, or what its recipe in `recipeDir` does. */
  publishFiles(pkg: Package, environment: string, recipeDir?: string): Record<FileKind, PackageFile[]> {
    const [dir, root] = recipeDir === undefined ? [pkg.dir, pkg.dir] : [recipeDir, '.'];
    const files: Record<FileKind, PackageFile[]> = { config: [], routing: [] };
    for (const { kind, slot, file } of findOriginals(this.#reader, { name: pkg.name, dir }, environment)) {
      if (file === undefined || readShipped(this.#reader, file, pkg.name) === undefined) this.#retire(pkg.name, slot);
      else files[kind].push({ package: pkg.name, root, original: file, ...this.#publish(pkg.name, slot, file) });
    }
    return files;
  }

  /** Lists a package as removed, and deletes its untouched copies in every environment. */
  remove(name: string): void {
    const locked = this.lock.get(name)!;
    const known = this.copies.length;
    for (const slot of [...locked.files.keys()]) this.#retire(name, slot);
    for (const { file } of locked.removed ? [] : this.copies.slice(known)) {
      const problem = 'The package is uninstalled. This copy was edited, so it stays, but it is not loaded.';
      this.notices.push(formatProblem(problem, { package: name, file, fix: 'Delete it when you no longer need it.' }));
    }
    this.lock.set(name, { ...locked, removed: true, path: undefined, via: [] });
  }

  #publish(name: string, slot: string, original: string): { copy: string; edited: boolean } {
    const copy = { package: name, file: `${this.dir}/${slot}`, original };
    const bytes = readShipped(this.#reader, original, name) ?? Buffer.alloc(0);
    const verdict = judgeCopy(this.#reader, copy, bytes, this.lock.get(name)!.files.get(slot));
    this.#record(copy, slot, verdict);
    if (verdict.state === 'diverged') {
      const problem = `This copy was edited and stays in use, but the package now ships another version: ${copy.file}.new`;
      const fix = `Run "${mergeCommand(slot)}", or take over what you want and delete the .new file.`;
      this.warnings.push(formatProblem(problem, { package: name, file: copy.file, fix }));
    }
    return { copy: copy.file, edited: isEdited(verdict) };
  }

  #retire(name: string, slot: string): void {
    const locked = this.lock.get(name)!.files.get(slot);
    const file = `${this.dir}/${slot}`;
    if (locked)
      this.#record({ package: name, file, original: undefined }, slot, judgeOrphan(this.#reader, file, locked));
  }

  #record(copy: Omit<Copy, 'state'>, slot: string, { state, locked, changes }: Verdict): void {
    const { files } = this.lock.get(copy.package)!;
    if (locked === undefined) files.delete(slot);
    else files.set(slot, locked);
    if (state !== undefined) this.copies.push({ ...copy, state });
    this.#changes.push(...changes);
  }
}
