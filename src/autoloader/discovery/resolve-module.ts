import { exports as resolveExports } from 'resolve.exports';
import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { joinPath, parentPath } from '../../support/files/project-path.js';
import type { Reader } from '../../support/files/reader.js';
import { splitSpecifier } from '../../support/modules/split-reference.js';
import { exportConditions } from '../../support/modules/export-conditions.js';
import { PackageFinder } from './package-finder.js';
import type { Package } from './package.js';

// Resolving is done here and not by Node.js, which cannot resolve an import from another folder without a flag, and
// because the cache must know each file that the answer rests on.

/** The file that a path means: as it is, with an ending left out, or as the TypeScript that a loader such as tsx runs. */
function findFile(reader: Reader, pkg: Package, relative: string): string | undefined {
  const file = joinPath(pkg.dir, relative);
  // A package's own folder is watched already, which saves a warm boot one stat for each bundle.
  const name = file.slice(file.lastIndexOf('/') + 1);
  if (pkg.dir !== '.' && parentPath(file) === pkg.dir && reader.list(pkg.dir)?.get(name) === 'file') return file;
  const endings = ['', '.js', '.mjs', '.cjs', '/index.js', '/index.mjs', '/index.cjs', '.ts', '/index.ts'];
  const candidates = [...endings.map((ending) => joinPath(file + ending)), file.replace(/js$/, 'ts')];
  return candidates.find((candidate) => reader.kind(candidate) === 'file');
}

function notFound(problem: string, fix: string, place: Place): BundlebootError {
  return new BundlebootError('MODULE_NOT_FOUND', problem, { ...place, fix });
}

/** A file of a package, by its path. The package's `exports` do not apply. */
export function resolveFile(reader: Reader, pkg: Package, relative: string, place: () => Place): string {
  const found = findFile(reader, pkg, relative);
  if (found !== undefined) return found;
  const file = joinPath(pkg.dir, relative);
  const hint = didYouMean(file.slice(file.lastIndexOf('/') + 1), reader.list(parentPath(file))?.keys() ?? []);
  const fix = 'Correct the path, build the package, or add the file to "files" in its package.json.';
  throw notFound(`The module ${file} does not exist.${hint}`, fix, place());
}

function exportedPath(pkg: Package, subpath: string): string | undefined {
  for (const require of [false, true]) {
    try {
      const json = { name: pkg.name, exports: pkg.json.exports };
      const [target] = resolveExports(json, subpath, { require, conditions: exportConditions() }) ?? [];
      if (target !== undefined) return target;
    } catch {
      // No match under these conditions.
    }
  }
  return undefined;
}

/** The file that importing a package gives; `subpath` is `.` for its entry point. */
export function resolveInPackage(reader: Reader, pkg: Package, subpath: string, place: () => Place): string {
  const { exports, main } = pkg.json;
  if (exports !== undefined && exports !== null) {
    const target = exportedPath(pkg, subpath);
    if (target !== undefined) return resolveFile(reader, pkg, target, place);
    const fix = 'Add it to "exports" in that package.json, or refer to a file, as in "./dist/index.js#Export".';
    throw notFound(`${pkg.name} does not export "${subpath}".`, fix, place());
  }
  if (subpath !== '.') return resolveFile(reader, pkg, subpath, place);
  const entry = typeof main === 'string' && main !== '' ? main : 'index.js';
  const found = findFile(reader, pkg, entry) ?? findFile(reader, pkg, 'index');
  if (found !== undefined) return found;
  const fix = 'Build the package, set "main" in its package.json, or refer to a file, as in "./bundle.js#Export".';
  throw notFound(`${pkg.name} has no entry point: ${joinPath(pkg.dir, entry)} does not exist.`, fix, place());
}

export function packageNotInstalled(name: string, from: Package, place: Place): BundlebootError {
  const fix = `Add it to the dependencies of ${from.name} and install it. A file of the package itself starts with "./".`;
  return notFound(`The package ${name} is not installed.`, fix, place);
}

/** Resolves a module that YAML or a setting names, as seen from the package in the folder `root`. */
export function resolveModule(reader: Reader, specifier: string, root: string): string {
  const finder = new PackageFinder(reader);
  const from = finder.open(root);
  const place = (): Place => ({ package: from.name });
  if (specifier.startsWith('.')) return resolveFile(reader, from, specifier, place);
  const { packageName, subpath } = splitSpecifier(specifier);
  const pkg = [from.name, from.json.name].includes(packageName) ? from : finder.find(packageName, root);
  if (pkg === undefined) throw packageNotInstalled(packageName, from, place());
  // The answer rests on it, so the reader must have seen it.
  reader.read(joinPath(pkg.dir, 'package.json'));
  return resolveInPackage(reader, pkg, subpath, place);
}
