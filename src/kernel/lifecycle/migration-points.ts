import type { Host } from '../../autoloader/host.js';
import type { LoadedBundle } from './bundles.js';

/**
 * The packages whose migrations run before each bundle boots. A package stands at its first bundle, and one that only
 * declares others' bundles after the last of those. What has no point runs before the post-boot actions.
 */
export async function findMigrationPoints(host: Host, bundles: LoadedBundle[]): Promise<Map<LoadedBundle, string[]>> {
  const points = new Map<LoadedBundle, string[]>();
  for (const { name, migrations } of (await host.getFiles()).plan.packages) {
    if (migrations === undefined) continue;
    // A bundle that is only given in code comes before all packages, the database's too.
    const own = bundles.find(({ about }) => about.package === name && !about.given);
    const after = (): number => bundles.findLastIndex(({ about }) => about.declaredBy.includes(name)) + 1;
    const point = own ?? bundles[after() || bundles.length];
    if (point !== undefined) points.set(point, [...(points.get(point) ?? []), name]);
  }
  return points;
}
