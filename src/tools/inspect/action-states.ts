import { methodName, pendingSteps } from '../../autoloader/actions/pending.js';
import type { Situation } from '../../autoloader/actions/situation.js';
import { dueMigrations, methodOf, unrecordedMigrations } from '../../autoloader/actions/pending-migrations.js';
import type { LedgerEntry } from '../../autoloader/actions/ledger/entry.js';
import { openLedger } from '../../autoloader/actions/ledger/open-ledger.js';
import type { BootPlan } from '../../autoloader/plan/snapshot.js';
import type { Project } from '../../autoloader/project/locate.js';

/** Where one package's actions stand in one environment. */
export interface ActionState {
  package: string;
  /** As the ledger has it; missing before the first install. */
  version?: string;
  /**
   * `new` is not in the ledger yet. `inactive` is absent, excluded, off or replaced. `waiting` is gone, and only a command runs
   * its uninstall actions.
   */
  state: 'new' | 'installed' | 'inactive' | 'waiting' | 'uninstalled';
  /** The methods that the next boot calls, if the action manager has them, and the migrations that it runs. */
  pending: string[];
}

export async function readSituation(project: Project, plan: BootPlan): Promise<Situation> {
  const ledger = await openLedger(project);
  try {
    const { autoUninstall } = project.settings;
    return { projectDir: project.dir, plan, entries: await ledger.read(), ledger, autoUninstall };
  } finally {
    await ledger.close();
  }
}

/** Runs no bundle code, so before an install or update it cannot know which methods the action manager has. */
export function listActionStates(situation: Situation): ActionState[] {
  const { plan, entries } = situation;
  const steps = new Map(pendingSteps(situation).map((step) => [step.name, step]));
  const active = new Map(plan.packages.map((pkg) => [pkg.name, pkg]));
  const inactive = new Set([...plan.absent, ...plan.skipped.map((each) => each.package)]);
  for (const { name, replacedBy } of plan.removed) if (replacedBy !== undefined) inactive.add(name);
  for (const name of plan.packages.flatMap(({ replaces = [] }) => replaces)) inactive.add(name);
  const stateOf = (name: string, entry: LedgerEntry | undefined): ActionState['state'] => {
    if (entry === undefined) return 'new';
    if (entry.state === 'uninstalled' || active.has(name) || steps.has(name)) return entry.state;
    return entry.setUp?.canUninstall && !inactive.has(name) ? 'waiting' : 'inactive';
  };
  return [...new Set([...active.keys(), ...entries.keys()])].map((name) => {
    const [entry, step] = [entries.get(name), steps.get(name)];
    const pending: string[] = (entry?.postBoot ?? []).map(({ change }) => methodName(change, 'PostBoot'));
    const pkg = active.get(name);
    const known = step?.entry ? new Map([[name, step.entry]]) : entries;
    if (pkg !== undefined) pending.unshift(...(step ? unrecordedMigrations : dueMigrations)(known, pkg).map(methodOf));
    const hasCode = step?.kind === 'uninstalled' ? step.entry.setUp?.canUninstall : step?.pkg.actionManager;
    if (step !== undefined && step.kind !== 'refresh' && hasCode) pending.unshift(methodName(step.kind, 'PreBoot'));
    return { package: name, version: entry?.version, state: stateOf(name, entry), pending };
  });
}

export interface PendingAction {
  package: string;
  method: string;
}

export function pendingActionsOf(states: ActionState[]): PendingAction[] {
  return states.flatMap((each) => each.pending.map((method) => ({ package: each.package, method })));
}
