import semver from 'semver';
import type { Catalog } from './catalog/catalog.js';
import { tryKernel } from '../check/check-kernel.js';
import { listEnvironments } from '../check/environments.js';
import { PackageFinder } from '../../autoloader/discovery/package-finder.js';
import { messageOf } from '../../support/errors/thrown.js';
import { Reader } from '../../support/files/reader.js';
import type { Project } from '../../autoloader/project/locate.js';
import { readAppPackageJson } from '../../autoloader/project/package-json.js';
import { Checkpoint } from './checkpoint.js';
import { changePackages } from './package-change.js';
import { narrowSavedRange } from './narrow-range.js';
import { detectPackageManager } from './package-manager.js';
import { checkRequirements } from './requirements.js';
import { readEntries, restoreLedger } from './restore-ledger.js';
import type { Env } from '../run-program.js';
import type { Settled, SettleInput } from './settle.js';
import { runStep } from '../step.js';
import { bundlesOnlyIn, straysOf, survey } from './survey.js';
import { applyCatalog, dependenciesOf, nameAfterInstall, parseWanted } from './wanted-package.js';

export interface AddRequest {
  /** A name with or without a version, a tarball, a folder or a URL. */
  package: string;
  catalog: Catalog | undefined;
  dev?: boolean;
  outsideCatalog?: boolean;
  env: Env;
}

export interface AddReport extends Settled {
  package: string;
  /** Set if the app had the package before. */
  previousVersion?: string;
  packageManager: string;
  /** What the catalog recommends with it, as far as the app lacks it. */
  recommended: { package: string; description: string; inCatalog: boolean }[];
}

function markAsUndone(error: Error): void {
  // The action's own advice is for a boot, where the package stays.
  const message = error.message.replace('the action runs again at the next boot', 'then add the package again');
  error.message = `${message}\nNothing was added: package.json, the lock file and the published files are as before.`;
}

/** Installs a bundle and sets it up, or else leaves the app as it was. */
export async function addPackage(
  project: Project,
  request: AddRequest,
  warn: (message: string) => void,
): Promise<AddReport> {
  const { catalog } = request;
  const wanted = applyCatalog(parseWanted(request.package, project.dir), catalog, request.outsideCatalog ?? false);
  const { entry } = wanted;
  if (entry) checkRequirements(entry.package, entry.requirements, new PackageFinder(new Reader(project.dir)));

  const manager = await detectPackageManager(project.dir, request.env);
  const app = readAppPackageJson(project.dir);
  const outlooks = await Promise.all((await listEnvironments(project)).map((each) => survey(project, each)));
  const plan = outlooks.find((each) => each.plan?.environment === project.environment)?.plan;
  const versions = new Map(plan?.packages.map(({ name, version }) => [name, version]));
  const entries = project.settings.actions ? await readEntries(project) : undefined;
  const wasKernelSound = (await tryKernel(project, request.env)).isComplete;
  const checkpoint = new Checkpoint(
    project,
    manager,
    outlooks.flatMap((each) => straysOf(each.plan)),
  );

  return changePackages(project.dir, async (signal) => {
    let isInstalled = false;
    try {
      // npm would save an exact version as a range that goes beyond the catalog's.
      const isPinned = entry !== undefined && semver.valid(wanted.version) !== null;
      await manager.run('add', [...(request.dev ? ['-D'] : []), ...(isPinned ? ['-E'] : []), wanted.spec], signal);
      isInstalled = true;
      if (await narrowSavedRange(project.dir, wanted)) await manager.run('install', [], signal);
      checkpoint.restoreStrays();
      const name = nameAfterInstall(wanted, project.dir, app);
      const faults = outlooks.flatMap((each) => each.faults.map(({ message }) => message));
      const input: SettleInput = {
        name,
        range: entry?.version,
        bundles: bundlesOnlyIn(plan, undefined),
        faults,
        wasKernelSound,
      };
      const settled = await runStep<Settled>('settle', project, input, warn, signal);
      const present = [
        ...Object.keys(dependenciesOf(app)),
        ...settled.bundles.map((each) => each.package),
        ...versions.keys(),
        name,
      ];
      const recommended = (entry?.recommends ?? [])
        .filter((each) => !present.includes(each))
        .map((each) => {
          const listed = catalog?.bundles.find((other) => other.package === each);
          return { package: each, description: listed?.description ?? '', inCatalog: listed !== undefined };
        });
      return {
        package: name,
        previousVersion: versions.get(name),
        packageManager: manager.name,
        ...settled,
        recommended,
      };
    } catch (error) {
      try {
        await checkpoint.restore(isInstalled || signal.aborted, warn);
        if (isInstalled && entries) await restoreLedger(project, entries, versions, warn);
        markAsUndone(error as Error);
      } catch (failure) {
        warn(`The app could not be put back as it was: ${messageOf(failure)}`);
      }
      throw error;
    } finally {
      checkpoint.close();
    }
  });
}
