import { dirname, resolve, sep } from 'node:path';
import type { Project } from '../../autoloader/project/locate.js';
import { publishedDir } from '../../autoloader/publish/layout.js';
import { messageOf } from '../../support/errors/thrown.js';
import { trace } from '../../support/files/builtins.js';
import { toProjectPath } from '../../support/files/project-path.js';
import { editedCopiesStamp } from './edited-copies.js';
import { editableFolders, installedStamp } from './installed.js';
import { SourceWatcher } from './source-watcher.js';

/** One save may be several events, and one checkout many files. */
const FILES_SETTLE_MS = 30;
const PACKAGES_POLL_MS = 250;
const PACKAGES_SETTLE_MS = 500;

/** What has changed in a project since its app was last started. */
export class Changes {
  readonly #warn: (message: string) => void;
  #project: Project;
  #watcher: SourceWatcher | undefined;
  #roots = '';
  #file: string | undefined;
  #hasTouchedCopies = false;
  #quietFrom = 0;
  #copies = '';
  #packages = { atStart: '', seen: '', at: 0 };

  constructor(project: Project, warn: (message: string) => void) {
    this.#project = project;
    this.#warn = warn;
  }

  /** Call just before the app starts. Settings and links may have changed, and with them what there is to watch. */
  async reset(project = this.#project): Promise<void> {
    this.#project = project;
    const stamp = installedStamp(project.dir);
    this.#packages = { atStart: stamp, seen: stamp, at: Date.now() };
    const roots = rootsOf(project);
    if (roots.join() !== this.#roots) {
      await this.close();
      this.#watcher = await SourceWatcher.open(roots, (file) => this.#note(file), this.#warn);
      this.#roots = roots.join();
    }
    this.#file = undefined;
    this.#copies = editedCopiesStamp(project);
  }

  /** Names a change, once things have come to rest. Ask only while nothing is being published. */
  find(): string | undefined {
    if (this.#file !== undefined || Date.now() - this.#packages.at >= PACKAGES_POLL_MS) this.#pollPackages();
    if (Date.now() < this.#quietFrom) return undefined;
    if (this.#packages.seen !== this.#packages.atStart) return 'The installed packages';
    if (this.#file !== undefined) return toProjectPath(this.#project.dir, this.#file);
    const isEdited = this.#hasTouchedCopies && editedCopiesStamp(this.#project) !== this.#copies;
    this.#hasTouchedCopies = isEdited;
    return isEdited ? `A copy in ${publishedDir(this.#project.kernelDir)}` : undefined;
  }

  async close(): Promise<void> {
    await this.#watcher?.close();
  }

  #note(file: string): void {
    if (file.startsWith(resolve(this.#project.dir, publishedDir(this.#project.kernelDir)) + sep)) {
      this.#hasTouchedCopies = true;
    } else this.#file ??= file;
    this.#wait(FILES_SETTLE_MS);
  }

  #pollPackages(): void {
    const seen = installedStamp(this.#project.dir);
    if (seen !== this.#packages.seen) this.#wait(PACKAGES_SETTLE_MS);
    this.#packages = { ...this.#packages, seen, at: Date.now() };
  }

  #wait(ms: number): void {
    this.#quietFrom = Math.max(this.#quietFrom, Date.now() + ms);
  }
}

function rootsOf(project: Project): string[] {
  const roots = [project.dir];
  try {
    roots.push(resolve(project.dir, project.kernelDir), dirname(resolve(project.dir, project.settings.entry ?? 'app')));
    roots.push(...editableFolders(project));
  } catch (error) {
    // The boot reports it.
    trace('not all folders are watched: %s', messageOf(error));
  }
  return [...new Set(roots)].sort();
}
