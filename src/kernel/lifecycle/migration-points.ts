import type { Host } from '../../autoloader/host.js';
import type { LoadedBundle } from './bundles.js';

const hasBoot = ({ value }: LoadedBundle): boolean => typeof value === 'function' || value.boot !== undefined;

/**
 * The packages whose migrations run before each bundle boots. A package stands at its first bundle, and one that only
 * declares others' bundles after the last of those. What has no point runs before the post-boot actions.
 */
export async function findMigrationPoints(host: Host, bundles: LoadedBundle[]): Promise<Map<LoadedBundle, string[]>> {
  const points = new Map<LoadedBundle, string[]>();
  for (const { name, migrations } of (await host.getFiles()).plan.packages) {
    if (migrations === undefined) continue;
    // A bundle that is only given in code comes before all packages, the database's too.
    const own = bundles.findIndex(({ about }) => about.package === name && !about.given);
    const after = (): number => bundles.findLastIndex(({ about }) => about.declaredBy.includes(name)) + 1;
    const index = own === -1 ? after() || bundles.length : own;
    // Packages with nothing to boot between them share a point, and so one turn at the lock.
    const point = bundles[index] && bundles[bundles.slice(0, index).findLastIndex(hasBoot) + 1];
    if (point !== undefined) points.set(point, [...(points.get(point) ?? []), name]);
  }
  return points;
}
