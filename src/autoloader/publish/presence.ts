import { linkedDevDependencies, type DependencyGraph } from '../discovery/dependency-graph.js';
import { awaitsInstall } from '../discovery/install-record.js';
import type { PackageFinder } from '../discovery/package-finder.js';
import { allDependencies, openPackage, runtimeDependencies, type Package } from '../discovery/package.js';
import type { LockedPackage } from './lock-file.js';

/** `absent` is off the disk but still wanted, as after `npm ci --omit=dev`. */
export type Presence = 'on disk' | 'absent' | 'uninstalled';

/** What `lock.json` says of how a package came. */
type Whereabouts = Pick<LockedPackage, 'path' | 'stray' | 'via'>;

/** Tells, for a package in `lock.json`, whether it was uninstalled: gone from the disk and no longer declared. */
export function judgePresence(
  finder: PackageFinder,
  graph: DependencyGraph,
  lock: ReadonlyMap<string, Whereabouts>,
): (name: string) => Presence {
  const { reader } = finder;
  const onDisk = new Set(finder.opened.filter((pkg) => pkg !== graph.app).map(({ name }) => name));
  // Peers count too: `--omit=peer` and `--legacy-peer-deps` leave out what is still asked for.
  const theirs = [...graph.dependencies.keys()].flatMap(runtimeDependencies);
  const forDeveloping = new Set(linkedDevDependencies(finder, graph).map(({ name }) => name));
  const declared = new Set([...allDependencies(graph.app), ...theirs]);
  const isStillAt = (dir: string, name: string): boolean => {
    const pkg = openPackage(reader, dir);
    return pkg.manifestFile !== undefined && pkg.name === name;
  };
  const isAbsent = (name: string, seen: Set<string>): boolean => {
    if (onDisk.has(name) || seen.has(name)) return false;
    seen.add(name);
    const locked = lock.get(name);
    if (declared.has(name)) return true;
    // A search folder that is no longer searched, or a node_modules that was deleted whole, uninstalls nothing.
    if (locked?.path !== undefined) return isStillAt(locked.path, name);
    if (locked?.stray && (forDeveloping.has(name) || reader.list('node_modules') === undefined)) return true;
    if (!locked?.via.length) return false;
    // After a checkout, the package that brings it may still be on disk in a version that does not.
    return locked.via.some((parent) => isAbsent(parent, seen)) || awaitsInstall(reader, name);
  };
  return (name) => (onDisk.has(name) ? 'on disk' : isAbsent(name, new Set()) ? 'absent' : 'uninstalled');
}

/** The packages that bring `pkg`: its dependents, and past those that `lock.json` does not list, theirs. */
export function carriersOf(graph: DependencyGraph, pkg: Package, isLocked: (pkg: Package) => boolean): string[] {
  const found = new Set(graph.dependents.get(pkg));
  for (const each of found) if (!isLocked(each)) for (const next of graph.dependents.get(each) ?? []) found.add(next);
  const counts = (each: Package): boolean =>
    each !== graph.app && each !== pkg && (isLocked(each) || !graph.unreached.includes(each));
  return [...new Set([...found].filter(counts).map(({ name }) => name))];
}
