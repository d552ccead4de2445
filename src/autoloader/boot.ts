import { once, type Once } from '../support/once.js';
import { Actions } from './actions/actions.js';
import type { ActionListener } from './actions/watcher.js';
import { importPlanning } from './import-planning.js';
import { seatBundles, type GivenBundle, type Seat } from './load/given-bundles.js';
import { loadBundles } from './load/load-bundles.js';
import { checkRequirements } from './plan/given-names.js';
import type { BootPlan, Snapshot } from './plan/snapshot.js';
import { kernelDirWarning } from './project/locate.js';
import type { Planned, Supply } from './supply.js';

/** What is booted. */
export interface App {
  /** Gives the plan and the modules: from a build, the cache or the disk. */
  supply: Supply;
  /** The bundles that the app made itself. */
  given: GivenBundle[];
  /** Whether a bundle that is a class is made with `new`. */
  instantiate: boolean;
  warn: (message: string) => void;
  actionListeners: ActionListener[];
}

/** A plan whose files are in place, with the actions that it calls for. */
interface Ready {
  plan: BootPlan;
  files: Snapshot;
  actions: Actions;
}

/** The points up to which a caller can have a boot run. */
export interface Stages {
  published: Once<Ready>;
  prepared: Once<Ready>;
  /** Each bundle, with what the plan or the app says of it. */
  loaded: Once<Map<unknown, Seat>>;
  finished: (container: unknown, isCommand: boolean) => Promise<void>;
}

/** A boot, in order. A stage runs when it or a later one is first asked for, on the value of the one before. */
export function boot(app: App): Stages {
  const runsActions = app.supply.project.settings.actions;
  // Discover, read manifests, filter and order: `makePlan()`, unless a build or the cache has its result.
  const planned = (): Promise<Planned> => app.supply.plan(namesOf(app));
  const published = once(async () => publish(app, await planned()));
  const prepared = once(async () => runPreBootActions(app, await published()));
  const loaded = once(async () => load(app, await (runsActions ? prepared() : published())));
  // Here the host boots.
  const finished: Stages['finished'] = async (...how) => (await prepared()).actions.postBoot(...how);
  return { published, prepared, loaded, finished };
}

export const namesOf = ({ given }: App): string[] => given.map(({ name }) => name);

/** Fails if the plan cannot be booted, and otherwise gives its warnings, which it also returns. */
export function accept(app: App, plan: BootPlan): string[] {
  const doubts = checkRequirements(plan, namesOf(app));
  const warnings = [kernelDirWarning(app.supply.project) ?? [], plan.warnings, doubts].flat();
  for (const warning of warnings) app.warn(warning);
  return warnings;
}

/** Only a fresh plan has anything to write. */
async function writeOut(app: App, planned: Planned): Promise<Snapshot> {
  if (!('changes' in planned)) return planned.snapshot;
  const { publishPlan } = await importPlanning('publishPlan');
  return (await publishPlan(app.supply.project, planned, { given: namesOf(app), warn: app.warn })).snapshot;
}

async function publish(app: App, planned: Planned): Promise<Ready> {
  const files = await writeOut(app, planned);
  const { plan } = files;
  accept(app, plan);
  const { project, importFile, isBuilt, openLedger } = app.supply;
  const options = { listeners: app.actionListeners, isBuilt, openLedger, isFresh: 'changes' in planned };
  return { plan, files, actions: new Actions(project, plan, importFile, app.warn, options) };
}

async function runPreBootActions(app: App, ready: Ready): Promise<Ready> {
  if (!(await ready.actions.preBoot())) return ready;
  // An install action may have written config, which this boot should see.
  return { ...ready, files: await writeOut(app, await app.supply.plan(namesOf(app))) };
}

function load({ supply, given, instantiate }: App, { plan }: Ready): Promise<Map<unknown, Seat>> {
  return loadBundles(seatBundles(plan.bundles, given), supply.importFile, supply.project.dir, instantiate);
}
