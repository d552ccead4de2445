import { formatProblem } from '../../support/errors/bundleboot-error.js';
import type { Choice } from '../discovery/choose-packages.js';
import type { Package } from '../discovery/package.js';
import type { Declarer, DeclaredBundle } from './manifests/merge-declarations.js';

// A package is known by the name that it is installed under, which with `"fork": "npm:@acme/prices"` is not its own.

/** One package under two names, of which only the `winner` is loaded. */
export interface Twins {
  winner: Declarer;
  loser: Declarer;
}

export const realNameOf = ({ name, json }: Package): string =>
  typeof json.name === 'string' && json.name !== '' ? json.name : name;

/** As of any two versions the app's own dependency wins, and then the one under its real name. */
function rankOf({ pkg, rule, via }: Declarer): number {
  return (rule === 'dependency' ? via.length : 1) * 2 + (pkg.name === realNameOf(pkg) ? 0 : 1);
}

/** Two installs of one package whose bundles clash. Those whose bundles have names of their own load side by side. */
export function findTwins(bundles: DeclaredBundle[], declarers: ReadonlyMap<Package, Declarer>): Twins | undefined {
  const seen = new Map<string, Declarer>();
  for (const { name, main } of bundles) {
    const owner = main.target.owner && declarers.get(main.target.owner);
    if (owner === undefined || owner.rule === 'app') continue;
    const key = `${name} ${realNameOf(owner.pkg)}`;
    const other = seen.get(key) ?? owner;
    if (other !== owner) {
      return rankOf(owner) < rankOf(other) ? { winner: owner, loser: other } : { winner: other, loser: owner };
    }
    seen.set(key, owner);
  }
  return undefined;
}

/** Says of each loser why it is skipped, and lets references to it mean the winner. */
export function explainTwins(choice: Choice, twins: readonly Twins[]): Choice {
  const standIns = new Map<string, string>();
  // A winner may have lost later.
  for (const { winner, loser } of twins.toReversed()) {
    standIns.set(loser.pkg.name, standIns.get(winner.pkg.name) ?? winner.pkg.name);
  }
  const describe = ({ pkg, reason }: Declarer): string => `${pkg.version} (as ${pkg.name}, ${reason})`;
  const warnings = twins.flatMap(({ winner, loser }) => {
    if (winner.pkg.version === loser.pkg.version) return [];
    const problem = `It is installed twice. Version ${describe(winner)} is loaded, and ${describe(loser)} is not.`;
    const fix = 'Remove one, or add the one that is not to be loaded to the "exclude" setting.';
    return formatProblem(problem, { package: realNameOf(winner.pkg), fix });
  });
  const skipped = choice.skipped.map((each) => {
    const winner = standIns.get(each.package);
    return winner === undefined ? each : { ...each, reason: `the same package is loaded as ${winner}` };
  });
  return { ...choice, skipped, standIns, warnings: [...choice.warnings, ...warnings] };
}

/** Under whichever name, it is one package with one set of data: it replaces its real name and its twins. */
export function withFormerNames(declarer: Declarer, { standIns = new Map() }: Choice): Declarer {
  const { pkg, manifest } = declarer;
  const losers = [...standIns].flatMap(([loser, winner]) => (winner === pkg.name ? loser : []));
  const names = [realNameOf(pkg), ...losers].filter((name) => name !== pkg.name);
  return names.length === 0
    ? declarer
    : { ...declarer, manifest: { ...manifest, replaces: [...manifest.replaces, ...names] } };
}
