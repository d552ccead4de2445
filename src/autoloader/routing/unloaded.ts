import { formatProblem } from '../../support/errors/bundleboot-error.js';
import type { RouteEntry, RouteTree } from './route-tree.js';

/** The packages and the files that entries come from, at any level. */
export function originsOf(entries: RouteEntry[], found = new Set<string>()): Set<string> {
  for (const { source, entries: inner = [] } of entries) {
    found.add(source.package ?? '').add(source.file ?? '');
    originsOf(inner, found);
  }
  return found;
}

/** Warns of the routes that no routing file loads, unless one of the trees `fromCode` does. */
export function unloadedWarnings({ unloaded }: RouteTree, fromCode: RouteTree[] = []): string[] {
  if (unloaded === undefined) return [];
  const loaded = originsOf(fromCode.flatMap(({ entries }) => entries));
  const warnings = unloaded.files
    .filter((file) => !loaded.has(file))
    .map((file) =>
      formatProblem('No routing file imports this one, so its routes are not loaded.', {
        file,
        fix: 'Routes are read from routing.yml: rename it, or import it there.',
      }),
    );
  const names = unloaded.packages.filter((name) => !loaded.has(name));
  if (names.length === 0) return warnings;
  const problem = `It has no "bootstrap" import, so the routes of ${names.join(', ')} are not loaded.`;
  const fix = `Add "bundles: { resource: ., type: bootstrap }". If you mean to leave them out, give that import "exclude: '*'".`;
  return [...warnings, formatProblem(problem, { file: unloaded.routingFile, fix })];
}
