import { existsSync, readFileSync } from 'node:fs';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { compareText, getOwn, isMap } from '../../support/files/json-value.js';
import { joinPath, toAbsolute } from '../../support/files/project-path.js';
import type { Listing, Reader } from '../../support/files/reader.js';
import { MANIFEST_NAMES } from '../project/manifest-names.js';
import { parsePackageJson, type PackageJson } from '../project/package-json.js';

/** A package on disk, or the app. */
export interface Package {
  /** The name that it is installed under. */
  name: string;
  version: string;
  /** Its real folder, as a project path. */
  dir: string;
  json: PackageJson;
  manifestFile: string | undefined;
  /** Why its `package.json` is unreadable. That matters only once the package is chosen. */
  fault?: BundlebootError;
  /** It came from `glanceAt()`, so asking for its `manifestFile` opens it in full. */
  seemsOrdinary?: true;
}

const UTF8 = { encoding: 'utf8' } as const;

/** The entry with one of these lower-case names. Letter case is ignored, so that all file systems give the same result. */
export function findEntry(listing: Listing | undefined, names: readonly string[]): string | undefined {
  if (listing === undefined) return undefined;
  const exact = names.find((name) => listing.has(name));
  if (exact !== undefined) return exact;
  for (const entry of listing.keys()) if (names.includes(entry.toLowerCase())) return entry;
  return undefined;
}

const versionIn = ({ version }: PackageJson): string => (typeof version === 'string' ? version : '0.0.0');

class GlancedPackage implements Package {
  readonly seemsOrdinary = true;
  readonly name: string;
  readonly version: string;
  readonly dir: string;
  readonly json: PackageJson;
  readonly #reader: Reader;

  constructor(reader: Reader, dir: string, name: string, json: PackageJson) {
    this.#reader = reader;
    this.name = name;
    this.version = versionIn(json);
    this.dir = dir;
    this.json = json;
  }

  /** One whose name has capitals escapes the glance. */
  get manifestFile(): string | undefined {
    return openPackage(this.#reader, this.dir).manifestFile;
  }
}

/**
 * Opens an installed package that shows no manifest, at half the cost. The reader sees none of this:
 * `watchDecisive()` has the few that matter read again. Any oddity is left to `openPackage()`.
 */
export function glanceAt(reader: Reader, dir: string, installedAs: string): Package | undefined {
  const folder = toAbsolute(reader.projectDir, dir);
  try {
    if (MANIFEST_NAMES.some((name) => existsSync(`${folder}/${name}`))) return undefined;
    const json: unknown = JSON.parse(readFileSync(`${folder}/package.json`, UTF8));
    return isMap(json) ? new GlancedPackage(reader, dir, installedAs, json) : undefined;
  } catch {
    return undefined;
  }
}

/** Without `installedAs`, the package is named by its `package.json`, or else by its folder. */
export function openPackage(reader: Reader, dir: string, installedAs?: string): Package {
  let json: PackageJson = {};
  let manifestName: string | undefined;
  let fault: BundlebootError | undefined;
  try {
    // The project root is not listed: any log file made there would send the next boot to check it.
    manifestName =
      dir === '.'
        ? MANIFEST_NAMES.find((name) => reader.kind(name) === 'file')
        : findEntry(reader.list(dir), MANIFEST_NAMES);
    const file = joinPath(dir, 'package.json');
    const bytes = reader.read(file);
    if (bytes !== undefined) json = parsePackageJson(bytes, { package: installedAs, file });
  } catch (error) {
    if (!(error instanceof BundlebootError)) throw error;
    fault = error;
  }
  const ownName = typeof json.name === 'string' && json.name !== '' ? json.name : undefined;
  return {
    name: installedAs ?? ownName ?? (dir === '.' ? 'app' : dir.slice(dir.lastIndexOf('/') + 1)),
    version: versionIn(json),
    dir,
    json,
    manifestFile: manifestName === undefined ? undefined : joinPath(dir, manifestName),
    fault,
  };
}

/** Whether it lies in a `node_modules`, unlike a local bundle or a linked folder. */
export const isInstalled = ({ dir }: Pick<Package, 'dir'>): boolean => /(^|\/)node_modules\//.test(dir);

const keysOf = (value: unknown): string[] => (isMap(value) ? Object.keys(value) : []);

/** The sorted names in some of a package's dependency lists. */
export function namesIn({ json }: Package, ...fields: string[]): string[] {
  const names = fields.flatMap((field) => keysOf(json[field]));
  return [...new Set(names)].sort(compareText);
}

export function allDependencies(pkg: Package): string[] {
  return namesIn(pkg, 'dependencies', 'optionalDependencies', 'peerDependencies', 'devDependencies');
}

/** What installing a package brings with it. An optional peer is there only if somebody else chose it. */
export function runtimeDependencies({ json }: Package): string[] {
  const names = keysOf(json.dependencies).concat(keysOf(json.optionalDependencies));
  for (const name of keysOf(json.peerDependencies)) {
    const meta = isMap(json.peerDependenciesMeta) ? getOwn(json.peerDependenciesMeta, name) : undefined;
    if (!isMap(meta) || meta.optional !== true) names.push(name);
  }
  return names.length < 2 ? names : [...new Set(names)].sort(compareText);
}
