import { tryKernel } from '../check/check-kernel.js';
import { listEnvironments } from '../check/environments.js';
import { usesInPlan } from '../check/module-uses.js';
import { ModuleCheck } from '../check/modules.js';
import { inspectProject } from '../../autoloader/plan/inspect-project.js';
import { PackageFinder } from '../../autoloader/discovery/package-finder.js';
import type { Package } from '../../autoloader/discovery/package.js';
import { BundlebootError, formatProblem } from '../../support/errors/bundleboot-error.js';
import { Reader } from '../../support/files/reader.js';
import type { Project } from '../../autoloader/project/locate.js';
import { describeMissing, missingVariables } from '../inspect/missing-variables.js';
import { runSync, type SyncReport } from '../maintain/run-sync.js';
import { makeSecrets, saveSecrets } from './recipe-secrets.js';
import { checkRequirements, fits, requirementsOf } from './requirements.js';
import { bundlesOnlyIn, survey, type ListedBundle } from './survey.js';
import { switchOnRecipe } from './switch-on-recipe.js';

export interface SettleInput {
  name: string;
  /** The catalog's, if it applies. */
  range: string | undefined;
  /** The bundles that were active before. */
  bundles: ListedBundle[];
  /** The messages of the faults that the app had before, which are not this package's doing. */
  faults: string[];
  /** Whether the kernel of the `entry` setting got as far as its container and routes before. */
  wasKernelSound: boolean;
}

export interface Settled extends SyncReport {
  version: string;
  /** Those that became active, or changed their version. */
  bundles: ListedBundle[];
  /** Set if the package was appended to the `recipes` setting. */
  switchedOn?: true;
  /** The names of the variables that were made up and written to `.env.local`. */
  secrets: string[];
}

function checkInstalled(project: Project, { name, range }: SettleInput): Package {
  const finder = new PackageFinder(new Reader(project.dir));
  const pkg = finder.find(name, '.');
  if (pkg === undefined) {
    const fix = 'With NODE_ENV=production, package managers leave dev dependencies out.';
    throw new BundlebootError('PACKAGE_MANAGER_FAILED', 'The package manager did not install it.', {
      package: name,
      fix,
    });
  }
  if (pkg.fault) throw pkg.fault;
  if (range !== undefined && !fits(pkg.version, range)) {
    throw new BundlebootError('NOT_IN_CATALOG', `${pkg.version} was installed, but the catalog approves of ${range}.`, {
      package: name,
      fix: 'Look for an override in package.json, or pass --outside-catalog.',
    });
  }
  checkRequirements(name, requirementsOf(pkg, finder), finder, pkg.dir);
  return pkg;
}

/** Validates a package that was just installed, in every environment, and only then publishes and runs actions. */
export async function settle(app: Project, input: SettleInput, warn: (message: string) => void): Promise<Settled> {
  const { name } = input;
  const pkg = checkInstalled(app, input);
  const project = await switchOnRecipe(app, name);
  for (const environment of await listEnvironments(project)) {
    const fault = (await survey(project, environment)).faults.find(({ message }) => !input.faults.includes(message));
    if (fault !== undefined) throw fault;
  }
  const { plan, snapshot, reader } = await inspectProject(project, undefined);
  const skipped = plan.skipped.filter((each) => each.package === name);
  // A plugin without a manifest is a bundle if another manifest declares it.
  if (pkg.manifestFile === undefined && skipped.length === 0 && !plan.bundles.some((each) => each.package === name)) {
    throw new BundlebootError('INVALID_MANIFEST', 'It has no autoload.json and no recipe, so it is no bundle.', {
      package: name,
      fix: `Install an ordinary package with the package manager. For a Fastify plugin, first list "${name}" under "bundles" in the app's autoload.json.`,
    });
  }
  const secrets = makeSecrets(project, snapshot, name);
  const bundles = bundlesOnlyIn(plan, input);
  const fresh = new Set([name, ...bundles.map((each) => each.package)]);
  const modules = new ModuleCheck(project, () => true);
  const [fault] = await modules.check(
    reader,
    snapshot,
    usesInPlan(plan),
    (owner) => owner !== undefined && fresh.has(owner),
  );
  if (fault !== undefined) throw fault;
  const trial = await tryKernel(project, process.env);
  // A fault that was there before, or that hid behind one, is not this package's doing.
  if (trial.fault && trial.isCertain && input.wasKernelSound) throw trial.fault;
  if (trial.fault) warn(`The app may not boot: ${trial.fault.message}`);
  for (const each of skipped)
    warn(formatProblem(`${each.name ?? 'It'} is not loaded (${each.reason}).`, { package: name }));
  for (const each of missingVariables(project, snapshot)) warn(formatProblem(...describeMissing(each)));
  const report = { ...(await runSync(project, {}, warn)), version: pkg.version, bundles };
  // Last, so that a package that is refused leaves none behind.
  return { ...report, ...(project !== app && { switchedOn: true }), secrets: saveSecrets(project.dir, secrets) };
}
