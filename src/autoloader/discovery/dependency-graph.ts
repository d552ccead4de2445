import { resolve } from 'node:path';
import { compareText } from '../../support/files/json-value.js';
import { toProjectPath } from '../../support/files/project-path.js';
import type { PackageFinder } from './package-finder.js';
import { allDependencies, isInstalled, namesIn, runtimeDependencies, type Package } from './package.js';

/** Every installed package that the app can reach, and who depends on whom. */
export interface DependencyGraph {
  app: Package;
  /** The bundles in the search folders. */
  locals: Package[];
  /** Each package's installed dependencies, by name. Packages nearer to the app come first. */
  dependencies: Map<Package, Package[]>;
  dependents: Map<Package, Package[]>;
  /** What lies in the app's `node_modules` although neither the app nor a local bundle leads to it. */
  unreached: Package[];
}

export function findLocals(finder: PackageFinder, searchFolders: readonly string[]): Package[] {
  const { reader } = finder;
  const locals = searchFolders.flatMap((folder) => {
    const dir = reader.realpath(
      toProjectPath(reader.projectDir, resolve(reader.projectDir, folder.replaceAll('\\', '/'))),
    );
    if (dir === undefined) return [];
    const names = [...(reader.list(dir)?.keys() ?? [])].filter((name) => !name.startsWith('.'));
    return names.flatMap((name) => finder.subfolder(dir, name) ?? []).map((each) => finder.open(each));
  });
  const bundles = locals.filter((pkg) => pkg.manifestFile !== undefined && pkg.dir !== '.');
  return [...new Set(bundles)].sort((a, b) => compareText(a.name, b.name));
}

export function readDependencyGraph(finder: PackageFinder, searchFolders: readonly string[]): DependencyGraph {
  const app = finder.open('.');
  const locals = findLocals(finder, searchFolders);
  const dependencies = new Map<Package, Package[]>();
  const dependents = new Map<Package, Package[]>();
  const walk = (roots: Package[]): void => {
    const queue = new Set(roots);
    for (const pkg of queue) {
      if (dependencies.has(pkg)) continue;
      const names = pkg === app ? allDependencies(pkg) : runtimeDependencies(pkg);
      const isOrdinary = pkg !== app && (pkg.seemsOrdinary || pkg.manifestFile === undefined);
      const found: Package[] = [];
      dependencies.set(pkg, found);
      for (const name of names) {
        const dependency = finder.find(name, pkg.dir, isOrdinary);
        if (dependency === undefined || dependency === pkg || dependency === app) continue;
        found.push(dependency);
        if (!dependents.get(dependency)?.push(pkg)) dependents.set(dependency, [pkg]);
        queue.add(dependency);
      }
    }
  };
  walk([app, ...locals]);
  const reached = new Set([...dependencies.keys()].map(({ dir }) => dir));
  const others = finder.usesPnp ? [] : finder.installedNames().filter((name) => !reached.has(`node_modules/${name}`));
  const installed = others.flatMap((name) => finder.find(name, '.', true) ?? []);
  const unreached = [...new Set(installed)].filter((pkg) => !dependencies.has(pkg));
  walk(unreached);
  return { app, locals, dependencies, dependents, unreached };
}

/** npm installs the dev dependencies of a folder that it links, and hoists them beside the app's own packages. */
export function linkedDevDependencies(finder: PackageFinder, graph: DependencyGraph): { name: string; of: Package }[] {
  return [...new Set([...graph.dependents.keys(), ...graph.unreached])]
    .filter((pkg) => pkg !== graph.app && !isInstalled({ dir: finder.realDirOf(pkg) }))
    .flatMap((pkg) => namesIn(pkg, 'devDependencies').map((name) => ({ name, of: pkg })));
}

/** All packages that depend on this one, directly or not. */
export function ancestorsOf(graph: DependencyGraph, pkg: Package): Package[] {
  const found = new Set(graph.dependents.get(pkg));
  for (const each of found) for (const dependent of graph.dependents.get(each) ?? []) found.add(dependent);
  return [...found].filter((each) => each !== pkg);
}
