import type { DependencyGraph } from '../discovery/dependency-graph.js';
import type { PackageFinder } from '../discovery/package-finder.js';
import { namesIn, type Package } from '../discovery/package.js';
import { formatProblem } from '../../support/errors/bundleboot-error.js';
import { manifestSlot } from './layout.js';
import { carriersOf, judgePresence, type Presence } from './presence.js';
import type { Publication } from './publication.js';

/**
 * Once the `present` packages are added: notes what each came with, and removes those that were uninstalled.
 * One that was removed earlier but is declared or on disk again does not count as uninstalled.
 */
export function settleLock(
  publication: Publication,
  finder: PackageFinder,
  graph: DependencyGraph,
  present: ReadonlySet<Package>,
): { absent: string[]; removed: { name: string; generation: number; stray?: true }[] } {
  const { lock } = publication;
  // It takes a look at every package, and most plans have nothing to ask it.
  let judge: ((name: string) => Presence) | undefined;
  const presenceOf = (name: string): Presence => (judge ??= judgePresence(finder, graph, lock))(name);
  const presentNames = new Set([...present].map(({ name }) => name));
  const others = [...lock].filter(([name]) => !presentNames.has(name));
  const absent = others.map(([name]) => name).filter((name) => presenceOf(name) === 'absent');
  const uninstalled = others.filter(([name]) => presenceOf(name) === 'uninstalled');
  const gone = others.filter(([name, { removed }]) => removed || presenceOf(name) === 'uninstalled');
  for (const pkg of present) {
    const locked = lock.get(pkg.name)!;
    // An absent carrier is kept, so that `npm ci --omit=dev` leaves lock.json as it is.
    const away = locked.via.filter((name) => presenceOf(name) === 'absent');
    locked.via = [...new Set([...away, ...carriersOf(graph, pkg, (each) => present.has(each))])];
  }
  for (const [name] of gone) publication.remove(name);
  const forProduction = new Set(namesIn(graph.app, 'dependencies'));
  for (const name of absent.filter(
    (each) => forProduction.has(each) && lock.get(each)!.files.has(manifestSlot(each)),
  )) {
    const problem = 'The app depends on this package, but it is not installed, so its bundles are not loaded.';
    publication.warnings.push(formatProblem(problem, { package: name, fix: "Install the app's dependencies." }));
  }
  return {
    absent,
    removed: uninstalled.map(([name, { generation, stray }]) => ({ name, generation, ...(stray && { stray }) })),
  };
}
