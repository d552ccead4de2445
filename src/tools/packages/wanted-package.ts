import { resolve } from 'node:path';
import semver from 'semver';
import type { Catalog, CatalogEntry } from './catalog/catalog.js';
import { isRange, isRegistryName, TARBALL } from './catalog/names.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { getOwn, isMap } from '../../support/files/json-value.js';
import { toProjectPath } from '../../support/files/project-path.js';
import { statOf } from '../../support/files/stamp.js';
import { toAbsolutePath } from '../../autoloader/project/locate.js';
import { readAppPackageJson, type PackageJson } from '../../autoloader/project/package-json.js';

/** What the user asked `add` for. */
export interface WantedPackage {
  /** For the package manager. It never starts with a dash. */
  spec: string;
  /** Set for a package from the registry. */
  name?: string;
  /** A range or a tag, if one was given. */
  version?: string;
  /** The absolute path of a tarball or a folder. */
  path?: string;
  /** Set if the catalog approves of it. */
  entry?: CatalogEntry;
}

const FORMS =
  'Give a name such as "@acme/blog-bundle" or "@acme/blog-bundle@^1.0.0", a tarball, or a folder such as "./blog".';

/** A path is relative to the working folder. */
export function parseWanted(text: string, projectDir: string): WantedPackage {
  const refuse = (problem: string): never => {
    throw new BundlebootError('INVALID_ARGUMENT', problem, { fix: FORMS });
  };
  // On Windows, package managers are batch files, where a quote would end the quoting.
  if (/["\p{Cc}]/u.test(text)) refuse(`${JSON.stringify(text)} is no package.`);
  if (/^(?:https?|git(?:\+\w+)?):\/\/\S+$|^(?:github|gitlab|bitbucket):\S+$/.test(text)) return { spec: text };
  const [, name = '', version] = /^(@?[^@]+)(?:@(.+))?$/.exec(text) ?? [];
  const isTag = (word: string): boolean => /^[a-z][\w.-]*$/i.test(word) && !TARBALL.test(word);
  if (isRegistryName(name) && (version === undefined || isRange(version) || isTag(version))) {
    // Without a version, npm would prefer a folder of that name.
    return {
      spec: version === undefined && statOf(resolve(projectDir, name)) ? `${name}@latest` : text,
      name,
      version,
    };
  }
  const path = text.startsWith('file://') ? toAbsolutePath(text) : resolve(text.replace(/^file:/, ''));
  if (text === '' || statOf(path) === undefined)
    refuse(`"${text}" is no package name, and no such file or folder exists.`);
  const relative = toProjectPath(projectDir, path);
  if (relative === '.') refuse('That folder is the app itself.');
  if (statOf(path)!.isDirectory() ? !statOf(resolve(path, 'package.json')) : !TARBALL.test(path)) {
    refuse(`"${text}" is neither a tarball nor a folder with a package.json.`);
  }
  return { spec: /^\.\.\/|^[a-z]:/i.test(relative) ? relative : `./${relative}`, path };
}

/** Narrows the request to what the catalog approves of, or refuses it unless `mayLeave`. */
export function applyCatalog(wanted: WantedPackage, catalog: Catalog | undefined, mayLeave: boolean): WantedPackage {
  if (catalog === undefined) return wanted;
  const { name, version } = wanted;
  const entry = catalog.bundles.find((each) => each.package === name);
  if (entry !== undefined && (version === undefined || (isRange(version) && semver.subset(version, entry.version)))) {
    return { spec: `${name}@${version ?? entry.version}`, name, version: version ?? entry.version, entry };
  }
  if (mayLeave) return wanted;
  const hint = didYouMean(name ?? '', name === undefined ? [] : catalog.bundles.map((each) => each.package));
  const problem =
    entry === undefined
      ? `${name ?? wanted.spec} is not in the catalog ${catalog.source}.${hint}`
      : `The catalog approves of ${name} ${entry.version}, and "${version}" is not within that.`;
  const fix = 'See "bundleboot search", or install it all the same with --outside-catalog.';
  throw new BundlebootError('NOT_IN_CATALOG', problem, { fix });
}

/** All that a `package.json` depends on, as name to specifier. */
export function dependenciesOf(json: PackageJson): Record<string, unknown> {
  const lists = [json.peerDependencies, json.optionalDependencies, json.devDependencies, json.dependencies];
  return Object.fromEntries(lists.filter(isMap).flatMap((list) => Object.entries(list)));
}

/** The name that a tarball, a folder or a URL was installed under shows only in what became of `package.json`. */
export function nameAfterInstall(wanted: WantedPackage, projectDir: string, before: PackageJson): string {
  const old = dependenciesOf(before);
  const now = Object.entries(dependenciesOf(readAppPackageJson(projectDir)));
  const isSame = (spec: string): boolean =>
    spec === wanted.spec || resolve(projectDir, spec.replace(/^(?:file|link|portal):/, '')) === wanted.path;
  const found = now.find(([, spec]) => isSame(String(spec))) ?? now.find(([name, spec]) => getOwn(old, name) !== spec);
  const name = wanted.name ?? found?.[0];
  if (name !== undefined) return name;
  throw new BundlebootError('PACKAGE_MANAGER_FAILED', `Installing ${wanted.spec} added nothing to package.json.`, {
    fix: 'If the app has it already, run "bundleboot sync".',
  });
}
