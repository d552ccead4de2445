import { joinPath } from '../../support/files/project-path.js';
import type { Settings } from '../project/settings.js';
import type { Choice } from './choose-packages.js';
import { ancestorsOf, findLocals, type DependencyGraph } from './dependency-graph.js';
import { findInstallRecords } from './install-record.js';
import type { PackageFinder } from './package-finder.js';
import { allDependencies, openPackage, runtimeDependencies, type Package } from './package.js';

/**
 * Walking the dependency graph is minor work: most packages in it are ordinary dependencies of ordinary packages, whose
 * manifest, should one appear, would be skipped. This asks again about the packages that can change what is loaded, so
 * that a warm boot checks those alone. Any install still makes the cache stale, through the package manager's record.
 */
export function watchDecisive(
  finder: PackageFinder,
  graph: DependencyGraph,
  { chosen, skipped }: Choice,
  referenced: Package[],
  { searchFolders, allow }: Settings,
): void {
  const { reader } = finder;
  // Any package may be the one that an allowed name, or a dependency on a stray, turns up in.
  if (allow.length > 0 || chosen.some(({ rule }) => rule === 'stray')) {
    for (const { dir, fault } of finder.opened) if (!fault) openPackage(reader, dir);
    return reader.noneIsMinor();
  }
  findLocals(finder, searchFolders);
  finder.installedNames();
  for (const pkg of graph.unreached) if (!graph.dependents.has(pkg)) finder.find(pkg.name, '.');

  // A skipped package becomes a stray once nothing depends on it.
  const skippedNames = new Set(skipped.map((each) => each.package));
  const carriers = finder.opened.filter(({ name }) => skippedNames.has(name)).flatMap((pkg) => ancestorsOf(graph, pkg));
  const choosers = new Set([graph.app, ...chosen.map(({ pkg }) => pkg)]);
  for (const pkg of choosers) {
    for (const name of pkg === graph.app ? allDependencies(pkg) : runtimeDependencies(pkg)) finder.find(name, pkg.dir);
  }
  const inSearchFolders = finder.opened.filter(({ dir }) => !dir.includes('node_modules/'));
  for (const { dir } of new Set([...choosers, ...referenced, ...carriers, ...inSearchFolders])) {
    if (dir !== '.') reader.list(dir);
    else openPackage(reader, dir);
    reader.read(joinPath(dir, 'package.json'));
  }
  for (const record of findInstallRecords(reader)) reader.read(record);
}
