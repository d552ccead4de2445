import { BundlebootError, formatProblem, type Place } from '../../../support/errors/bundleboot-error.js';
import type { Choice } from '../../discovery/choose-packages.js';
import type { NameMatcher } from '../../discovery/name-matcher.js';
import type { PackageFinder } from '../../discovery/package-finder.js';
import { allDependencies, type Package } from '../../discovery/package.js';
import {
  isOwnName,
  packageNotInstalled,
  resolveFile,
  resolveImport,
  resolveInPackage,
} from '../../discovery/resolve-module.js';
import { splitSpecifier } from '../../../support/modules/split-reference.js';
import type { Reference } from './reference.js';

/** What a reference in a manifest points at. */
export interface Target {
  packageName: string;
  /** Missing if the package is not installed or may not be loaded. */
  owner?: Package;
  module?: string;
  exportName: string;
  /** Why there is no module. That is a failure only if the target is needed in this environment. */
  fault?: BundlebootError;
  /** Why the package may not be loaded. */
  refusal?: string;
}

/** Resolves references so that one package name means one package throughout the plan. */
export class Targets {
  readonly warnings: string[] = [];
  readonly #finder: PackageFinder;
  readonly #isExcluded: NameMatcher;
  readonly #skipped: Set<string>;
  readonly #owners: Map<string, Package>;
  readonly #appDependencies: Set<string>;
  readonly #withRecipe: Set<Package>;
  readonly #standIns: Choice['standIns'];

  constructor(finder: PackageFinder, { chosen, skipped, standIns }: Choice, isExcluded: NameMatcher) {
    this.#finder = finder;
    this.#standIns = standIns;
    this.#isExcluded = isExcluded;
    this.#skipped = new Set(skipped.map((each) => each.package));
    this.#owners = new Map(chosen.filter(({ rule }) => rule !== 'app').map(({ pkg }) => [pkg.name, pkg]));
    this.#appDependencies = new Set(allDependencies(finder.open('.')));
    this.#withRecipe = new Set(chosen.flatMap(({ pkg, recipe }) => (recipe ? pkg : [])));
  }

  resolve({ specifier, exportName }: Reference, declarer: Package, place: () => Place): Target {
    // A recipe holds no code: what it names, besides its own package, is the app's to provide.
    const isOwn = ['', declarer.name].includes(splitSpecifier(specifier).packageName);
    const from = this.#withRecipe.has(declarer) && !isOwn ? this.#finder.open('.') : declarer;
    const isFile = /^[.#]/.test(specifier);
    const { packageName: written, subpath } = splitSpecifier(isFile ? '' : specifier);
    const isSelf = written === '' || isOwnName(written, from);
    const packageName = isSelf ? from.name : (this.#standIns?.get(written) ?? written);
    const target: Target = { packageName, exportName };
    if (!isSelf && (this.#isExcluded(packageName) || this.#skipped.has(packageName))) {
      const why = this.#isExcluded(packageName) ? 'matched by the "exclude" setting' : 'not trusted';
      return { ...target, refusal: `its package ${packageName} is ${why}` };
    }
    try {
      target.owner = isSelf ? from : this.#findOwner(written, from, place);
      const { reader } = this.#finder;
      if (specifier.startsWith('#')) target.module = resolveImport(this.#finder, specifier, from, place);
      else if (isFile) target.module = resolveFile(reader, from, specifier, place);
      else target.module = resolveInPackage(reader, target.owner, subpath, place);
    } catch (error) {
      if (!(error instanceof BundlebootError)) throw error;
      target.fault = error;
    }
    return target;
  }

  #findOwner(name: string, from: Package, place: () => Place): Package {
    const own = this.#finder.find(name, from.dir);
    const apps = this.#appDependencies.has(name) ? this.#finder.find(name, '.') : undefined;
    const owner = this.#owners.get(this.#standIns?.get(name) ?? name) ?? apps ?? own;
    if (owner === undefined) throw packageNotInstalled(name, from, place());
    if (owner.fault) throw owner.fault;
    this.#owners.set(name, owner);
    if (own !== undefined && own.version !== owner.version && owner.manifestFile === undefined) {
      const problem = `It is installed twice. Version ${owner.version} is loaded, and ${own.version} (a dependency of ${from.name}) is not.`;
      this.warnings.push(formatProblem(problem, { package: name, fix: 'Bring both to one version.' }));
    }
    if (from.dir.includes('node_modules/') && !allDependencies(from).includes(name)) {
      const fix = `Add ${name} to the dependencies of ${from.name}; another package manager may not provide it.`;
      this.warnings.push(formatProblem(`It refers to ${name} without depending on it.`, { ...place(), fix }));
    }
    return owner;
  }
}
