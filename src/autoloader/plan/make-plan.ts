import { choosePackages } from '../discovery/choose-packages.js';
import { readDependencyGraph } from '../discovery/dependency-graph.js';
import { findInstallRecords } from '../discovery/install-record.js';
import { createNameMatcher } from '../discovery/name-matcher.js';
import { PackageFinder } from '../discovery/package-finder.js';
import type { Package } from '../discovery/package.js';
import { watchDecisive } from '../discovery/watch-decisive.js';
import { Reader } from '../../support/files/reader.js';
import type { Sources } from '../config/sources.js';
import { checkSettings } from '../project/check-settings.js';
import type { Project } from '../project/locate.js';
import { usesRecipes, type Settings } from '../project/settings.js';
import { checkPackageNames } from '../publish/layout.js';
import { Publication } from '../publish/publication.js';
import { settleLock } from '../publish/settle-lock.js';
import { describePackages } from './active-packages.js';
import { explainTwins, findTwins, withFormerNames, type Twins } from './aliases.js';
import {
  mergeDeclarations,
  refuseNamesakes,
  type DeclaredBundle,
  type Declarer,
} from './manifests/merge-declarations.js';
import { doubtOverrides, doubtSettings } from './near-misses.js';
import { orderBundles } from './order-bundles.js';
import { orderPackages } from './order-packages.js';
import { addOwnNames, withOwnNames } from './own-names.js';
import { readManifests } from './manifests/read-manifests.js';
import { selectBundles } from './select-bundles.js';
import type { BootPlan, BundleToLoad } from './snapshot.js';
import { findSuccessors } from './successors.js';
import { Targets } from './manifests/targets.js';

/** A plan with all that led to it. Making one writes nothing and runs no bundle code. */
export interface Draft {
  plan: BootPlan;
  /** Has seen every file that the plan rests on. */
  reader: Reader;
  publication: Publication;
  settings: Settings;
  chosen: Declarer[];
  /** In order, with those that are switched off. */
  declared: DeclaredBundle[];
}

function publishSources(
  { environment, kernelDir }: Project,
  publication: Publication,
  packages: Package[],
  declarers: ReadonlyMap<Package, Declarer>,
  bundles: BundleToLoad[],
): Sources {
  const shipped = packages.map((pkg) => ({
    name: pkg.name,
    priority: declarers.get(pkg)?.manifest.priority ?? 0,
    ...publication.publishFiles(pkg, environment, declarers.get(pkg)?.recipe?.dir),
  }));
  const recipes = packages
    .flatMap((pkg) => declarers.get(pkg)?.recipe ?? [])
    .map(({ package: name, dir }) => [name, dir] as const);
  return {
    environment,
    kernelDir,
    config: shipped.flatMap(({ config }) => config),
    routing: shipped.toSorted((a, b) => a.priority - b.priority).flatMap(({ routing }) => routing),
    priorities: shipped.filter(({ priority }) => priority !== 0).map(({ name, priority }) => [name, priority]),
    bundles: Object.fromEntries(bundles.map((bundle) => [bundle.name, { package: bundle.package, root: bundle.dir }])),
    ...(recipes.length > 0 && { recipes: Object.fromEntries(recipes) }),
  };
}

/** `given` names the bundles that the app made itself. `twins` show only in the manifests, and planning then starts over. */
export async function makePlan(project: Project, given: readonly string[] = [], twins: Twins[] = []): Promise<Draft> {
  const { environment, settings } = project;
  const reader = new Reader(project.dir);
  const settingWarnings = checkSettings(reader, project);
  const [isExcluded, isAllowed] = [await createNameMatcher(settings.exclude), await createNameMatcher(settings.allow)];

  const finder = new PackageFinder(reader);
  const graph = reader.minor(() => readDependencyGraph(finder, settings.searchFolders));
  const isLeftOut = (name: string): boolean => isExcluded(name) || twins.some(({ loser }) => loser.pkg.name === name);
  const choice = explainTwins(await choosePackages(finder, graph, { isExcluded: isLeftOut, isAllowed }), twins);
  const publication = new Publication(reader, project.kernelDir);
  const manifests = readManifests(reader, choice.chosen, publication);
  const recipes = usesRecipes(settings)
    ? await (
        await import('./manifests/apply-recipes.js')
      ).applyRecipes(finder, project, isLeftOut, publication, manifests)
    : undefined;
  const chosen = (recipes?.declarers ?? manifests).map((each) => withFormerNames(each, choice));
  const declarers = new Map(chosen.map((each) => [each.pkg, each]));

  const targets = new Targets(finder, { ...choice, chosen }, isExcluded);
  const merged = mergeDeclarations(chosen, targets);
  const found = findTwins(merged.bundles, declarers);
  if (found !== undefined) return makePlan(project, given, [...twins, found]);
  refuseNamesakes(merged.bundles);
  addOwnNames(merged.bundles);
  const ordered = orderBundles(merged.bundles, given);
  const filter = { environment, isExcluded, given, packageOf: recipes?.packageOf };
  const { active, bundles, skipped, unmet } = selectBundles(ordered, filter);
  const packages = orderPackages(ordered, active);

  const installed = packages.filter((pkg) => pkg !== graph.app);
  const present = new Set([...declarers.keys(), ...installed].filter((pkg) => pkg !== graph.app));
  checkPackageNames(present);
  for (const pkg of installed) if (!declarers.has(pkg)) publication.add(pkg.name, { stray: false });
  const sources = withOwnNames(publishSources(project, publication, installed, declarers, bundles), [...active]);
  const { absent, removed } = settleLock(publication, finder, graph, present);

  // Not even its kept copy is imported while a package is excluded.
  const gone = findSuccessors(
    reader,
    publication,
    chosen,
    removed.filter(({ name }) => !isExcluded(name)),
  );
  const findings = { reader, targets, app: graph.app, lock: publication.lock, declarers, declared: ordered.order };
  const described = describePackages(packages, findings);

  const plan: BootPlan = {
    environment,
    bundles,
    skipped: [...skipped, ...choice.skipped, ...(recipes?.skipped ?? [])],
    unmet,
    doubts: doubtOverrides(ordered),
    packages: described.packages,
    ...gone,
    absent,
    installRecord: findInstallRecords(reader)[0],
    sources,
    warnings: [
      ...new Set([
        ...settingWarnings,
        ...(await doubtSettings(settings, finder, ordered, publication.lock)),
        ...choice.warnings,
        ...(recipes?.warnings ?? []),
        ...chosen.flatMap(({ manifest }) => manifest.warnings),
        ...targets.warnings,
        ...merged.warnings,
        ...described.warnings,
        ...publication.warnings,
      ]),
    ],
  };
  watchDecisive(
    finder,
    graph,
    choice,
    ordered.order.flatMap(({ main }) => main.target.owner ?? []),
    settings,
  );
  return { plan, reader, publication, settings, chosen, declared: ordered.order };
}
