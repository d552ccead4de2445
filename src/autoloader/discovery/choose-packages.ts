import { BundlebootError, formatProblem } from '../../support/errors/bundleboot-error.js';
import { compareText } from '../../support/files/json-value.js';
import { ancestorsOf, linkedDevDependencies, type DependencyGraph } from './dependency-graph.js';
import type { NameMatcher } from './name-matcher.js';
import type { PackageFinder } from './package-finder.js';
import { allDependencies, namesIn, type Package } from './package.js';
import type { Recipe } from './recipes.js';
import { findWorkspaceMembers, isWorkspaceRoot } from './workspaces.js';

/** A package whose manifest counts, because somebody chose it. */
export interface ChosenPackage {
  pkg: Package;
  rule: 'app' | 'dependency' | 'local' | 'allowed' | 'stray';
  /** How it was chosen, in words. */
  reason: string;
  /** The packages that lead from the app to it. */
  via: string[];
  /** It is a stray, or came only with one: what a checkout leaves in `node_modules` looks the same. */
  isUndeclared?: boolean;
  /** Stands in for its own manifest and `Resources/config/`. */
  recipe?: Recipe;
}

export interface Choice {
  /** By name; the app, if it has a manifest, is last. */
  chosen: ChosenPackage[];
  skipped: { package: string; reason: string }[];
  /** For a package that is installed under two names, the loaded one by the skipped one. */
  standIns?: ReadonlyMap<string, string>;
  warnings: string[];
}

export interface TrustSettings {
  isExcluded: NameMatcher;
  isAllowed: NameMatcher;
}

const hasManifest = (pkg: Package): boolean => pkg.manifestFile !== undefined;

/** The linked package that has this one as a dev dependency. */
function developedWith(finder: PackageFinder, graph: DependencyGraph, pkg: Package): Package | undefined {
  return linkedDevDependencies(finder, graph).find(
    ({ name, of }) => name === pkg.name && finder.find(name, of.dir) === pkg,
  )?.of;
}

/** Packages that were copied or linked into `node_modules`: nothing depends on them, not even a workspace member. */
async function findStrays(finder: PackageFinder, graph: DependencyGraph): Promise<Package[]> {
  const candidates = graph.unreached.filter((pkg) => !graph.dependents.has(pkg) && hasManifest(pkg));
  if (candidates.length === 0) return [];
  const members = await findWorkspaceMembers(finder, graph.app);
  const theirs = new Set(members.flatMap((member) => [member.name, ...allDependencies(member)]));
  return candidates.filter(
    (pkg) => !members.includes(pkg) && !theirs.has(pkg.name) && !developedWith(finder, graph, pkg),
  );
}

/** Of two packages with one name the first one stays, and the app's own dependencies are offered first. */
function describeClash(winner: ChosenPackage, loser: ChosenPackage): string | undefined {
  const [first, second] = [winner.pkg, loser.pkg];
  if (winner.rule === 'local' && loser.rule === 'local') {
    throw new BundlebootError('DUPLICATE_BUNDLE', `${first.dir} and ${second.dir} have the same package name.`, {
      package: first.name,
      fix: 'Rename one of them in its package.json.',
    });
  }
  if (first.version === second.version && loser.rule !== 'local') return undefined;
  const problem = `It is installed twice. Version ${first.version} (${winner.reason}) is loaded, and ${second.version} (${loser.reason}) is not.`;
  return formatProblem(problem, { package: first.name, fix: 'Bring both to one version, or remove one.' });
}

function explainSkip(
  pkg: Package,
  finder: PackageFinder,
  graph: DependencyGraph,
  isExcluded: NameMatcher,
): { reason: string; warn: boolean } {
  if (isExcluded(pkg.name)) return { reason: 'matched by the "exclude" setting', warn: false };
  const ancestors = ancestorsOf(graph, pkg);
  const isApps = ancestors.some((each) => each === graph.app || graph.locals.includes(each));
  if (!isApps && isWorkspaceRoot(finder, graph.app)) {
    return { reason: 'no dependency of the app: it is a member of its workspace, or a dependency of one', warn: false };
  }
  const developer = isApps
    ? undefined
    : [pkg, ...ancestors].map((each) => developedWith(finder, graph, each)).find(Boolean);
  if (developer !== undefined) {
    return { reason: `no dependency of the app: it is installed for developing ${developer.name}`, warn: false };
  }
  const dependents = graph.dependents.get(pkg) ?? [];
  const ordinary = dependents.find(
    (each) => !hasManifest(each) && ![each, ...ancestorsOf(graph, each)].some(({ name }) => isExcluded(name)),
  );
  if (ordinary === undefined)
    return { reason: `pulled in only by ${dependents[0]?.name}, which is not loaded`, warn: false };
  return {
    reason: `not trusted: it is here only because ${ordinary.name}, which is no bundle, depends on it`,
    warn: true,
  };
}

/** Applies the rules of trust. No manifest is read for that, so a fault in a skipped one stops nothing. */
export async function choosePackages(
  finder: PackageFinder,
  graph: DependencyGraph,
  { isExcluded, isAllowed }: TrustSettings,
): Promise<Choice> {
  const { app } = graph;
  const byName = new Map<string, ChosenPackage>();
  const offered = new Set<Package>();
  const warnings: string[] = [];
  const offer = (queue: ChosenPackage[]): void => {
    for (const candidate of queue) {
      const { pkg, via, isUndeclared } = candidate;
      if (offered.has(pkg) || !hasManifest(pkg) || isExcluded(pkg.name)) continue;
      offered.add(pkg);
      const winner = byName.get(pkg.name);
      if (winner !== undefined) {
        warnings.push(...[describeClash(winner, candidate) ?? []].flat());
        continue;
      }
      if (pkg.fault) throw pkg.fault;
      byName.set(pkg.name, candidate);
      for (const next of graph.dependencies.get(pkg) ?? []) {
        const reason = `a dependency of ${pkg.name}`;
        queue.push({ pkg: next, rule: 'dependency', reason, via: [...via, pkg.name], isUndeclared });
      }
    }
  };
  const as = (rule: ChosenPackage['rule'], reason: (pkg: Package) => string) => {
    return (pkg: Package): ChosenPackage => ({
      pkg,
      rule,
      reason: reason(pkg),
      via: [],
      isUndeclared: rule === 'stray',
    });
  };

  const forProduction = new Set(namesIn(app, 'dependencies', 'optionalDependencies', 'peerDependencies'));
  const direct = as('dependency', ({ name }) => `a ${forProduction.has(name) ? '' : 'dev '}dependency of the app`);
  const local = as('local', ({ dir }) => `a local bundle in ${dir}`);
  const withManifest = [...graph.dependencies.keys()].filter(
    (pkg) => pkg !== app && (!pkg.seemsOrdinary || isAllowed(pkg.name)) && hasManifest(pkg),
  );
  offer([...(graph.dependencies.get(app) ?? []).map(direct), ...graph.locals.map(local)]);
  offer((await findStrays(finder, graph)).map(as('stray', () => 'put into node_modules, where nothing depends on it')));
  offer(withManifest.filter(({ name }) => isAllowed(name)).map(as('allowed', () => 'matched by the "allow" setting')));

  const skipped = new Map<string, string>();
  for (const pkg of withManifest.filter(({ name }) => !byName.has(name)).sort((a, b) => compareText(a.name, b.name))) {
    if (skipped.has(pkg.name)) continue;
    const { reason, warn } = explainSkip(pkg, finder, graph, isExcluded);
    skipped.set(pkg.name, reason);
    const fix = `To load it, install it as a dependency of the app or add "${pkg.name}" to the "allow" setting. To silence this, add it to "exclude".`;
    if (warn) warnings.push(formatProblem(`Its manifest is skipped, as ${reason}.`, { package: pkg.name, fix }));
  }
  const chosen = [...byName.values()].sort((a, b) => compareText(a.pkg.name, b.pkg.name));
  if (hasManifest(app)) chosen.push(as('app', () => "the app's own")(app));
  return { chosen, skipped: [...skipped].map(([name, reason]) => ({ package: name, reason })), warnings };
}
