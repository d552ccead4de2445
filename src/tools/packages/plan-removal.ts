import { listEnvironments } from '../check/environments.js';
import { readDependencyGraph, type DependencyGraph } from '../../autoloader/discovery/dependency-graph.js';
import { PackageFinder } from '../../autoloader/discovery/package-finder.js';
import { allDependencies, namesIn } from '../../autoloader/discovery/package.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { nearMiss } from '../../support/errors/suggest.js';
import { Reader } from '../../support/files/reader.js';
import type { BootPlan } from '../../autoloader/plan/snapshot.js';
import type { Project } from '../../autoloader/project/locate.js';
import { isSafePackageName } from '../../autoloader/publish/layout.js';
import { survey } from './survey.js';

export interface Removal {
  version: string | undefined;
  /** The package, and all that only it brought. */
  leaving: string[];
  /** The plans of the environments, as far as they can be made now. */
  plans: BootPlan[];
}

/** What people call `@acme/blog-bundle`. */
const shortName = (name: string): string => name.replace(/^@[^/]*\/|-bundle$/g, '');

function refuseUnlessDependency(
  { app, locals, dependencies, dependents }: DependencyGraph,
  name: string,
  owner?: string,
): void {
  const names = allDependencies(app);
  if (names.includes(name) && isSafePackageName(name) && !/^-|["\s]/.test(name)) return;
  const pkg = [...dependencies.keys()].find((each) => each.name === name);
  const carrier = pkg && dependents.get(pkg)?.[0];
  let fix =
    owner === undefined
      ? 'See "bundleboot list" for the package names.'
      : `It is a bundle. Name its package: ${owner}.`;
  if (pkg !== undefined && locals.includes(pkg))
    fix = `It is a local bundle: delete ${pkg.dir}, and run "bundleboot sync".`;
  else if (carrier !== undefined)
    fix = `It came with ${carrier.name}. Remove that, or add it to the "exclude" setting.`;
  const meant = nearMiss(name, names) ?? names.find((each) => shortName(each) === shortName(name));
  const hint = meant === undefined ? '' : ` Did you mean "${meant}"?`;
  throw new BundlebootError('INVALID_ARGUMENT', `"${name}" is no dependency of the app.${hint}`, { fix });
}

/** Why the app could not boot without the package. */
function objections(before: BootPlan, after: BootPlan, name: string, leaving: string[]): string[] {
  const active = new Set(before.bundles.map((bundle) => bundle.name));
  const required = after.bundles.flatMap((bundle) =>
    bundle.requires
      .filter((each) => active.has(each) && after.unmet.some(({ requires }) => requires === each))
      .map((each) => `${bundle.name} (${bundle.package}) requires ${each}`),
  );
  const declared = before.bundles
    .filter((bundle) => bundle.package === name)
    .flatMap((bundle) =>
      bundle.declaredBy
        .filter((by) => !leaving.includes(by))
        .map((by) => `the manifest of ${by} declares ${bundle.name}`),
    );
  return [...required, ...declared];
}

/** Works out what goes with a package, and refuses while anything that is active in some environment needs it. */
export async function planRemoval(project: Project, name: string, warn: (message: string) => void): Promise<Removal> {
  const finder = new PackageFinder(new Reader(project.dir));
  const graph = readDependencyGraph(finder, project.settings.searchFolders);
  const owner = (await survey(project, project.environment)).plan?.bundles.find(
    (bundle) => bundle.name === name,
  )?.package;
  refuseUnlessDependency(graph, name, owner);
  const staying = new Set([graph.app, ...graph.locals]);
  const going = new Set([finder.find(name, '.') ?? []].flat());
  for (const group of [staying, going]) {
    for (const pkg of group) {
      for (const next of graph.dependencies.get(pkg) ?? [])
        if (next.name !== name && !staying.has(next)) group.add(next);
    }
  }
  const leaving = [...new Set([name, ...[...going].map((pkg) => pkg.name)])];
  const carriers = [...staying].filter((pkg) => pkg !== graph.app && namesIn(pkg, 'dependencies').includes(name));

  const without = { ...project, settings: { ...project.settings, exclude: [...project.settings.exclude, name] } };
  const plans: BootPlan[] = [];
  const reasons = new Map<string, string[]>();
  for (const environment of await listEnvironments(project)) {
    const [before, after] = [await survey(project, environment), await survey(without, environment)];
    if (after.plan === undefined) {
      // If it takes the removal to break the app, or the sync that follows would fail, nothing is touched.
      if (before.plan === undefined && environment === project.environment) throw after.faults[0]!;
      const [problem = ''] = after.faults[0]!.message.split('\n');
      if (before.plan === undefined) warn(`What ${environment} requires is not known: ${problem}`);
      else reasons.set(problem.replace(/\.$/, ''), [...(reasons.get(problem.replace(/\.$/, '')) ?? []), environment]);
      continue;
    }
    if (before.plan !== undefined) plans.push(before.plan);
    // A recipe is for the app's own dependency: another package's use of it loads no bundle.
    const isRecipe = Object.hasOwn(before.plan?.sources.recipes ?? {}, name);
    const dependents = carriers.filter(
      (pkg) => !isRecipe && after.plan!.packages.some((each) => each.name === pkg.name),
    );
    const found = [
      ...(before.plan ? objections(before.plan, after.plan, name, leaving) : []),
      ...dependents.map((pkg) => `${pkg.name} depends on it`),
    ];
    for (const reason of found) reasons.set(reason, [...(reasons.get(reason) ?? []), environment]);
  }
  if (reasons.size === 0) return { version: [...going][0]?.version, leaving, plans };
  const lines = [...reasons].map(([reason, environments]) => `\n  ${reason} (in ${environments.join(', ')})`);
  const fix = 'First remove or exclude what needs it.';
  throw new BundlebootError('STILL_REQUIRED', `It is still needed:${lines.join('')}`, { package: name, fix });
}
