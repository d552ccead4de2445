import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { isMap } from '../../support/files/json-value.js';
import { joinPath, parentPath } from '../../support/files/project-path.js';
import type { Reader } from '../../support/files/reader.js';
import { splitSpecifier } from '../../support/modules/split-reference.js';
import { exportConditions } from '../../support/modules/export-conditions.js';
import { InvalidMapError, matchExports, matchImports } from '../../support/modules/package-maps.js';
import { PackageFinder } from './package-finder.js';
import { allDependencies, openPackage, runtimeDependencies, type Package } from './package.js';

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

/** What a package's `exports` or `imports` give for `import`, or else for `require()`: CommonJS can be imported too. */
function mapped(pkg: Package, field: 'exports' | 'imports', request: string, place: () => Place): string | undefined {
  const match = field === 'exports' ? matchExports : matchImports;
  const under = (way: string): string | undefined =>
    match(pkg.json[field], request, ['node', way, ...exportConditions()]);
  try {
    return under('import') ?? under('require');
  } catch (error) {
    if (!(error instanceof InvalidMapError)) throw error;
    const fix = `Mend ${joinPath(pkg.dir, 'package.json')}, or refer to a file, as in "./dist/index.js#Export".`;
    throw notFound(`Node.js refuses "${request}" by the "${field}" of ${pkg.name}: ${error.message}.`, fix, place());
  }
}

/** The file that importing a package gives; `subpath` is `.` for its entry point. */
export function resolveInPackage(reader: Reader, pkg: Package, subpath: string, place: () => Place): string {
  const { exports, main } = pkg.json;
  if (typeof exports === 'string' || (typeof exports === 'object' && exports !== null)) {
    const target = mapped(pkg, 'exports', subpath, place);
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

/** A package may call itself by its own name, also under an alias, unless a dependency of it has that name. */
export function isOwnName(name: string, from: Package): boolean {
  if (name !== from.name && name !== from.json.name) return false;
  return !(from.dir === '.' ? allDependencies : runtimeDependencies)(from).includes(name);
}

function resolveBare(finder: PackageFinder, specifier: string, from: Package, place: () => Place): string {
  const { packageName, subpath } = splitSpecifier(specifier);
  const pkg = isOwnName(packageName, from) ? from : finder.find(packageName, from.dir);
  if (pkg === undefined) throw packageNotInstalled(packageName, from, place());
  // The answer rests on it, so the reader must have seen it.
  finder.reader.read(joinPath(pkg.dir, 'package.json'));
  return resolveInPackage(finder.reader, pkg, subpath, place);
}

/** The project root, a folder above it, a Windows drive, or a `node_modules`. */
const END_OF_SCOPE = /(?:^|\/)(?:\.\.?|\w:|node_modules)$/;

/** Resolves `#name` by the nearest `package.json`, which for a local bundle may be the app's. */
export function resolveImport(finder: PackageFinder, name: string, from: Package, place: () => Place): string {
  let { dir } = from;
  while (finder.reader.read(joinPath(dir, 'package.json')) === undefined && !END_OF_SCOPE.test(dir)) {
    dir = parentPath(dir);
  }
  const scope = dir === from.dir ? from : openPackage(finder.reader, dir);
  const target = mapped(scope, 'imports', name, place);
  if (target?.startsWith('./')) return resolveFile(finder.reader, scope, target, place);
  if (target !== undefined) return resolveBare(finder, target, scope, place);
  const hint = didYouMean(name, isMap(scope.json.imports) ? Object.keys(scope.json.imports) : []);
  const fix = `Add it to "imports" in ${joinPath(dir, 'package.json')}.`;
  throw notFound(`The "imports" of ${scope.name} have no "${name}".${hint}`, fix, place());
}

/** Resolves a module that YAML or a setting names, as seen from the package in the folder `root`. */
export function resolveModule(reader: Reader, specifier: string, root: string): string {
  const finder = new PackageFinder(reader);
  const from = finder.open(root);
  const place = (): Place => ({ package: from.name });
  if (specifier.startsWith('.')) return resolveFile(reader, from, specifier, place);
  return (specifier.startsWith('#') ? resolveImport : resolveBare)(finder, specifier, from, place);
}
