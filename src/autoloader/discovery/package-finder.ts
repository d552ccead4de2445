import Module, { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { joinPath, toProjectPath } from '../../support/files/project-path.js';
import type { Reader } from '../../support/files/reader.js';
import { preservesSymlinks } from '../../support/modules/export-conditions.js';
import { glanceAt, openPackage, type Package } from './package.js';

interface PnpApi {
  resolveToUnqualified(request: string, issuer: string, options: { considerBuiltins: boolean }): string | null;
}

/** Finds packages as Node.js does: in `node_modules` folders upwards from a real path, or through Yarn's Plug'n'Play. */
export class PackageFinder {
  readonly reader: Reader;
  readonly #opened = new Map<string, Package>();
  readonly #modulesFolders = new Map<string, string | undefined>();
  readonly #pnp: PnpApi | undefined;
  /** With `--preserve-symlinks`: the path that each real folder was first found by, so that loops of links end. */
  readonly #linkPaths = preservesSymlinks() ? new Map<string, string>() : undefined;

  constructor(reader: Reader) {
    this.reader = reader;
    this.#pnp = findPnpApi(reader);
  }

  /** Every package that was looked at. */
  get opened(): Package[] {
    return [...this.#opened.values()];
  }

  get usesPnp(): boolean {
    return this.#pnp !== undefined;
  }

  /** The same folder always gives the same object. */
  open(dir: string, installedAs?: string): Package {
    const pkg = this.#opened.get(dir) ?? openPackage(this.reader, dir, installedAs);
    this.#opened.set(dir, pkg);
    return pkg;
  }

  /** The package that `import name` in the folder `from` would load. A `glance` does for a walk over all packages. */
  find(name: string, from: string, glance = false): Package | undefined {
    const dir = this.#pnp ? this.#askPnp(this.#pnp, name, from) : this.#searchUpwards(name, from, glance);
    return dir === undefined ? undefined : this.open(dir, name);
  }

  /** Where the package's files are, even if Node.js is told to leave links in its paths. */
  realDirOf({ dir }: Package): string {
    return (this.#linkPaths && this.reader.realpath(dir)) ?? dir;
  }

  /** The names in the app's own `node_modules`. */
  installedNames(): string[] {
    const visible = (dir: string): string[] => [...(this.reader.list(dir)?.keys() ?? [])].filter((n) => n[0] !== '.');
    return visible('node_modules').flatMap((name) =>
      name.startsWith('@') ? visible(`node_modules/${name}`).map((inner) => `${name}/${inner}`) : [name],
    );
  }

  /** The real path of a subfolder. Dangling and looping links give `undefined`. */
  subfolder(dir: string, name: string): string | undefined {
    const kind = this.reader.list(dir)?.get(name);
    if (kind !== 'link') return kind === 'dir' ? joinPath(dir, name) : undefined;
    return this.reader.kind(joinPath(dir, name)) === 'dir' ? this.reader.realpath(joinPath(dir, name)) : undefined;
  }

  #searchUpwards(name: string, from: string, glance: boolean): string | undefined {
    const segments = name.split('/');
    for (let dir: string | undefined = from; dir !== undefined; dir = this.#above(dir)) {
      let found = glance ? this.#glanceAtModulesFolder(dir) : this.#modulesFolder(dir);
      if (found === undefined) continue;
      for (const segment of segments) found &&= this.subfolder(found, segment);
      if (found !== undefined && glance && this.#opensAtAGlance(found, name)) return found;
      // Package managers leave empty folders behind.
      if (found !== undefined && (found === '.' || this.reader.list(found)?.size)) {
        return this.#asImported(found, joinPath(dir, 'node_modules', name));
      }
    }
    return undefined;
  }

  #above(dir: string): string | undefined {
    if (/^[^./][^:]/.test(dir)) return dir.slice(0, Math.max(dir.lastIndexOf('/'), 0)) || '.';
    // At or outside the project root, only the absolute path tells where the way up ends.
    const absolute = resolve(this.reader.projectDir, dir);
    return dirname(absolute) === absolute ? undefined : toProjectPath(this.reader.projectDir, dirname(absolute));
  }

  /** Any other search asks the reader again, which then counts the answer as deciding. */
  #glanceAtModulesFolder(dir: string): string | undefined {
    if (!this.#modulesFolders.has(dir)) this.#modulesFolders.set(dir, this.#modulesFolder(dir));
    return this.#modulesFolders.get(dir);
  }

  #opensAtAGlance(dir: string, name: string): boolean {
    if (this.#linkPaths !== undefined) return false;
    const pkg = this.#opened.get(dir) ?? glanceAt(this.reader, dir, name);
    if (pkg?.seemsOrdinary) this.#opened.set(dir, pkg);
    return pkg?.seemsOrdinary === true;
  }

  #asImported(found: string, linkPath: string): string {
    if (this.#linkPaths === undefined) return found;
    const real = this.reader.realpath(found) ?? found;
    if (!this.#linkPaths.has(real)) this.#linkPaths.set(real, this.#opened.has(real) ? real : linkPath);
    return this.#linkPaths.get(real)!;
  }

  #modulesFolder(dir: string): string | undefined {
    if (dir === 'node_modules' || dir.endsWith('/node_modules')) return undefined;
    try {
      const pkg = dir === '.' ? undefined : this.#opened.get(dir);
      if (pkg !== undefined && !pkg.seemsOrdinary) return this.subfolder(dir, 'node_modules');
      const real = this.reader.realpath(joinPath(dir, 'node_modules'));
      return real !== undefined && this.reader.list(real) !== undefined ? real : undefined;
    } catch (error) {
      // Node.js passes over a folder that it may not read. Only the app's own would hide its bundles.
      if (dir === '.') throw error;
      return undefined;
    }
  }

  #askPnp(pnp: PnpApi, name: string, from: string): string | undefined {
    const { projectDir } = this.reader;
    try {
      const found = pnp.resolveToUnqualified(name, resolve(projectDir, from, 'package.json'), {
        considerBuiltins: false,
      });
      const dir = found === null ? undefined : toProjectPath(projectDir, found);
      return dir !== undefined && this.reader.kind(dir) === 'dir' ? dir : undefined;
    } catch {
      return undefined;
    }
  }
}

function findPnpApi(reader: Reader): PnpApi | undefined {
  const entry = join(reader.projectDir, 'package.json');
  const api = (Module as { findPnpApi?: (file: string) => PnpApi | null }).findPnpApi?.(entry);
  if (api) {
    // Read, so that a new install makes the cache stale.
    const runtime = toProjectPath(reader.projectDir, createRequire(entry).resolve('pnpapi'));
    for (const file of [runtime, joinPath(runtime, '../.pnp.data.json')]) reader.read(file);
    return api;
  }
  if (reader.kind('.pnp.cjs') === undefined) return undefined;
  throw new BundlebootError(
    'PROJECT_NOT_FOUND',
    "The packages are installed with Yarn's Plug'n'Play, which is not active.",
    {
      file: '.pnp.cjs',
      fix: 'Start through Yarn, as in "yarn node app.js" or "yarn bundleboot list".',
    },
  );
}
