import semver from 'semver';
import type { Requirements } from './catalog/catalog.js';
import type { PackageFinder } from '../../autoloader/discovery/package-finder.js';
import { runtimeDependencies, type Package } from '../../autoloader/discovery/package.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { isMap } from '../../support/files/json-value.js';

const isValid = (range: unknown): range is string => typeof range === 'string' && semver.validRange(range) !== null;

export const fits = (version: string, range: string): boolean =>
  semver.satisfies(version, range, { includePrerelease: true });

/** Names all that is unmet. Peers are looked for from the folder `from`, and then in the app. */
export function checkRequirements(
  name: string,
  { node, peers }: Requirements,
  finder: PackageFinder,
  from = '.',
): void {
  const unmet: { problem: string; fix: string }[] = [];
  if (node !== undefined && !fits(process.versions.node, node)) {
    unmet.push({ problem: `Node.js ${node}, and this is ${process.versions.node}`, fix: `Use Node.js ${node}.` });
  }
  for (const [peer, range] of Object.entries(peers)) {
    const found = finder.find(peer, from) ?? finder.find(peer, '.');
    if (found !== undefined && fits(found.version, range)) continue;
    const state = found === undefined ? 'which is not installed' : `and ${found.version} is installed`;
    unmet.push({ problem: `${peer} ${range}, ${state}`, fix: `Install "${peer}@${range}" first.` });
  }
  if (unmet.length === 0) return;
  throw new BundlebootError('MISSING_REQUIREMENT', unmet.map(({ problem }) => `It needs ${problem}.`).join(' '), {
    package: name,
    fix: unmet.map(({ fix }) => fix).join(' '),
  });
}

/** What a package's own `package.json` asks for. An optional peer counts only if it is there. */
export function requirementsOf(pkg: Package, finder: PackageFinder): Requirements {
  const { engines, peerDependencies } = pkg.json;
  const needed = runtimeDependencies(pkg);
  const peers = Object.entries(isMap(peerDependencies) ? peerDependencies : {}).filter(
    (peer): peer is [string, string] =>
      isValid(peer[1]) && (needed.includes(peer[0]) || !!finder.find(peer[0], pkg.dir)),
  );
  return { node: isMap(engines) && isValid(engines.node) ? engines.node : undefined, peers: Object.fromEntries(peers) };
}
