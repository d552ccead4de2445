import type { Host, RouteEntry, RouteTree } from '../../autoloader/host.js';
import type { LoadedBundle } from '../lifecycle/bundles.js';

/** The routes that packages' bundles add in code. */
export type CodedRoutes = ReadonlyMap<LoadedBundle, RouteTree>;

/** Sorts routes from code in among the packages' entries: by priority, then bundle order, after their own YAML. */
function interleave(
  entries: RouteEntry[],
  coded: CodedRoutes,
  bundles: LoadedBundle[],
  priorities: Map<string, number>,
): RouteEntry[] {
  const positions = new Map(bundles.map(({ about }, position) => [about.package, position] as const).reverse());
  let previous = { priority: -Infinity, position: -1 };
  const all = entries.map((entry) => {
    const name = entry.source.package ?? '';
    // The entries are in order already, and must stay so.
    const priority = Math.max(previous.priority, priorities.get(name) ?? 0);
    const position = Math.max(priority === previous.priority ? previous.position : -1, positions.get(name) ?? -1);
    previous = { priority, position };
    return { entry, priority, position };
  });
  for (const [position, bundle] of bundles.entries()) {
    const priority = priorities.get(bundle.about.package) ?? 0;
    for (const entry of coded.get(bundle)?.entries ?? []) all.push({ entry, priority, position });
  }
  return all.sort((a, b) => a.priority - b.priority || a.position - b.position).map(({ entry }) => entry);
}

/** Adds bundles' routes from code to each `bootstrap` import, so that its prefix holds for them too. */
export async function addPackageRoutes(
  host: Host,
  tree: RouteTree,
  coded: CodedRoutes,
  bundles: LoadedBundle[],
): Promise<RouteTree> {
  if (coded.size === 0) return tree;
  const priorities = new Map((await host.getFiles()).plan.sources.priorities);
  let found = false;
  const visit = (entry: RouteEntry): RouteEntry => {
    if (entry.entries === undefined || entry.source.package !== undefined) return entry;
    if (entry.definition.type !== 'bootstrap') return { ...entry, entries: entry.entries.map(visit) };
    found = true;
    const included = new Map([...coded].filter(([{ about }]) => !entry.excluded?.includes(about.package)));
    return { ...entry, entries: interleave(entry.entries, included, bundles, priorities) };
  };
  const entries = tree.entries.map(visit);
  return { ...tree, entries: found ? entries : [...interleave([], coded, bundles, priorities), ...entries] };
}
