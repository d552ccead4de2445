import { originOf } from '../../autoloader/config/origins.js';
import { PackageFinder } from '../../autoloader/discovery/package-finder.js';
import { namesIn, runtimeDependencies } from '../../autoloader/discovery/package.js';
import type { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { nearMiss } from '../../support/errors/suggest.js';
import { isMap } from '../../support/files/json-value.js';
import { Reader } from '../../support/files/reader.js';
import { readSettings } from '../../kernel/tooling.js';
import { configKeyOf } from '../../autoloader/plan/bundle-names.js';
import type { Draft } from '../../autoloader/plan/make-plan.js';
import type { Snapshot } from '../../autoloader/plan/snapshot.js';
import { readDotenv } from '../../autoloader/project/dotenv.js';
import type { Project } from '../../autoloader/project/locate.js';
import { findAppFiles } from '../../autoloader/config/yaml-files.js';
import { describeMissing, missingVariables } from '../inspect/missing-variables.js';
import type { Env } from '../run-program.js';
import { checkKernel } from './check-kernel.js';
import { checkOverrides } from './check-overrides.js';
import { checkSnapshot } from './check-snapshot.js';
import type { Findings } from './findings.js';
import { allEntries } from './module-uses.js';
import { ModuleCheck } from './modules.js';
import { emptyPlan, planPastFaults, readPastFaults } from './read-past-faults.js';

function checkBootstrap(reader: Reader, { plan: { sources }, routing }: Snapshot, findings: Findings): void {
  const entries = allEntries(routing.entries);
  if (entries.some(({ definition, source }) => definition.type === 'bootstrap' && source.package === undefined)) return;
  const imported = new Set(entries.map(({ source }) => source.package));
  const lost = [...new Set(sources.routing.map((file) => file.package))].filter((name) => !imported.has(name));
  const effect =
    lost.length > 0
      ? `the routes of ${lost.join(', ')} are not loaded`
      : 'a bundle that is installed later has no routes';
  findings.add(
    lost.length > 0 ? 'error' : 'warning',
    'NO_BOOTSTRAP_IMPORT',
    `It has no "bootstrap" import, so ${effect}.`,
    {
      file: findAppFiles(reader, sources, 'routing').base[0],
      fix: 'Add the line "bundles: { resource: ., type: bootstrap }".',
    },
  );
}

/** An app without the kernel may have any section, so only a near miss of a bundle's is worth a word. */
function checkSections({ plan, config }: Snapshot, findings: Findings): void {
  const names = [...plan.bundles, ...plan.skipped].flatMap(({ name }) => name ?? []);
  const moved = plan.sources.moved?.map(({ from }) => from) ?? [];
  const known = ['parameters', 'services', 'kernel', ...moved, ...names.map(configKeyOf)];
  for (const key of Object.keys(config.values).filter((each) => !known.includes(each))) {
    const meant = nearMiss(key, known);
    if (meant === undefined) continue;
    const problem = `No installed bundle owns the config section "${key}". Did you mean "${meant}"?`;
    findings.add('warning', 'INVALID_CONFIG', problem, { ...originOf(config, [key]), fix: 'Correct the name.' });
  }
  const { kernel = {} } = config.values;
  // What a placeholder stands for is known only at boot.
  const literal = Object.entries(isMap(kernel) ? kernel : {}).filter(
    ([, value]) => !JSON.stringify(value).includes('%'),
  );
  try {
    readSettings(Object.fromEntries(literal), config);
  } catch (error) {
    findings.addError(error as BundlebootError);
  }
}

/** Such a bundle runs in production after a full install, and is missing after `npm ci --omit=dev`. */
function checkDevBundles({ reader, plan, chosen }: Draft, findings: Findings): void {
  const finder = new PackageFinder(reader);
  const app = finder.open('.');
  const unlisted = chosen.filter(({ rule }) => rule === 'local' || rule === 'stray');
  const forProduction = new Set([app, ...unlisted.map(({ pkg }) => finder.open(pkg.dir))]);
  for (const pkg of forProduction) {
    for (const name of runtimeDependencies(pkg)) forProduction.add(finder.find(name, pkg.dir) ?? pkg);
  }
  const dirs = new Set([...forProduction].map(({ dir }) => dir));
  for (const { name, package: owner, dir, declaredBy } of plan.bundles) {
    const dev = [owner, ...declaredBy, ...(chosen.find(({ pkg }) => pkg.name === owner)?.via ?? [])].find((each) =>
      namesIn(app, 'devDependencies').includes(each),
    );
    if (dirs.has(dir) || dev === undefined) continue;
    const problem = `${name} is active in prod, but ${dev === owner ? 'its package is' : `it comes with ${dev},`} a dev dependency.`;
    const fix = `Move ${dev} to "dependencies", or put "${name}": { "environments": ["dev", "test"] } under "bundles" in the app's autoload.json.`;
    findings.add('error', 'DEV_BUNDLE_IN_PROD', problem, { package: owner, fix });
  }
}

/** Checks an app in the project's environment. */
export async function checkApp(
  project: Project,
  { mayImport, env }: { mayImport: boolean; env: Env },
  findings: Findings,
): Promise<void> {
  const planned = await planPastFaults(project, findings);
  const { reader, plan } = planned.draft ?? { reader: new Reader(project.dir), plan: emptyPlan(project) };
  const { snapshot, isWhole } = await readPastFaults(reader, plan, planned.isWhole, findings);
  // The app's own modules may import its entry file, which would start it.
  const folders = plan.bundles.map(({ dir }) => `${dir}/`);
  const isOfBundle = (file: string): boolean =>
    file.includes('node_modules/') || folders.some((dir) => file.startsWith(dir));
  const modules = new ModuleCheck(project, (file) => mayImport && isOfBundle(file));
  await checkSnapshot({ project, reader, snapshot, isWhole }, modules, findings);
  if (isWhole) checkSections(snapshot, findings);
  if (planned.isWhole) checkOverrides(project, plan, false, findings);
  const warn = (message: string): void => findings.add('warning', undefined, message);
  const dotenv = await findings.attempt(() => readDotenv(project.dir, project.environment, env, warn));
  for (const each of missingVariables(project, snapshot, { ...env, ...Object.fromEntries(dotenv?.added ?? []) }))
    findings.add('warning', 'ENV_NOT_FOUND', ...describeMissing(each));
  // The kernel would only stop at an error that is known already.
  if (mayImport && !findings.hasError) await checkKernel(project, env, findings);
  checkBootstrap(reader, snapshot, findings);
  if (planned.draft !== undefined && project.environment === 'prod') checkDevBundles(planned.draft, findings);
}
