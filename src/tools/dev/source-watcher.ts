import { readFileSync } from 'node:fs';
import { basename, join, relative, resolve, sep } from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import { MANIFEST_NAMES } from '../../autoloader/project/manifest-names.js';
import { messageOf } from '../../support/errors/thrown.js';
import { statOf } from '../../support/files/stamp.js';
import { TEMPORARY } from '../../support/files/write-files.js';

const CODE = /\.(?:[cm]?[jt]s|[jt]sx)$/;
const SETTINGS = /\.ya?ml$|^(?:package|tsconfig)\.json$|^\.env(?:\.|$)/;
/** Any file in one of these counts, such as a template. */
const SOURCE_FOLDERS = ['config', 'Resources'];
/** At the top of a package, these hold what programs write. */
const DATA_FOLDERS = ['var', 'tmp', 'logs', 'coverage'];
/** What `bundleboot build` and package managers write, and what editors keep beside a file. */
const WRITTEN = /^bundleboot\.[\w-]+\.(?:mjs|d\.mts)$|^pnpm-lock\.yaml$|^#|^\d+$|~$|___jb_\w+___$/;

function isIgnored(steps: string[]): boolean {
  const name = steps.at(-1)!;
  if (WRITTEN.test(name) || name.endsWith(TEMPORARY)) return true;
  return steps.some((step) => step === 'node_modules' || (step.startsWith('.') && !/^\.env(?:\.|$)/.test(step)));
}

function textOf(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

/** Reports changes to the code and settings in some folders, and none to the data that an app writes there. */
export class SourceWatcher {
  /** Absolute, the longest first. */
  readonly #roots: string[];
  readonly #watcher: FSWatcher;
  #importedJson: Set<string> | undefined;

  private constructor(roots: string[]) {
    this.#roots = roots.toSorted((a, b) => b.length - a.length);
    const packages = roots.filter((root) => statOf(join(root, 'package.json')));
    const data = new Set(packages.flatMap((root) => DATA_FOLDERS.map((name) => join(root, name))));
    const ignored = (path: string): boolean => data.has(resolve(path)) || isIgnored(this.#stepsTo(path));
    this.#watcher = watch(roots, { ignored, ignoreInitial: true, ignorePermissionErrors: true });
  }

  /** Resolves once it is watching. */
  static async open(
    roots: string[],
    onChange: (file: string) => void,
    warn: (message: string) => void,
  ): Promise<SourceWatcher> {
    const source = new SourceWatcher(roots);
    source.#watcher.on('all', (event, file) => !event.endsWith('Dir') && source.#counts(file) && onChange(file));
    source.#watcher.on('error', (error) => warn(`Some changes will go unnoticed: ${messageOf(error)}`));
    await new Promise<void>((ready) => source.#watcher.once('ready', ready));
    return source;
  }

  close(): Promise<void> {
    return this.#watcher.close();
  }

  /** From the nearest root. */
  #stepsTo(path: string): string[] {
    const root = this.#roots.find((each) => !relative(each, path).split(sep).includes('..'));
    return relative(root ?? path, path).split(sep);
  }

  #counts(file: string): boolean {
    const name = basename(file);
    if (CODE.test(name)) this.#importedJson = undefined;
    if (CODE.test(name) || SETTINGS.test(name) || MANIFEST_NAMES.includes(name.toLowerCase())) return true;
    if (this.#stepsTo(file).some((step) => SOURCE_FOLDERS.includes(step))) return true;
    return name.endsWith('.json') && (this.#importedJson ??= this.#findImportedJson()).has(name);
  }

  /** JSON that no code imports is data, which the app itself may write at every start. */
  #findImportedJson(): Set<string> {
    const files = Object.entries(this.#watcher.getWatched()).flatMap(([dir, names]) =>
      names.filter((name) => CODE.test(name)).map((name) => join(dir, name)),
    );
    const imports = /\b(?:from|import|require)\s*\(?\s*['"`]([^'"`\n]+\.json)['"`]/g;
    return new Set(files.flatMap((file) => [...textOf(file).matchAll(imports)].map(([, path]) => basename(path!))));
  }
}
