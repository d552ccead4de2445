import { formatProblem } from '../../support/errors/bundleboot-error.js';
import { isBarred } from './pending.js';
import { findRemovals, type Removal } from './removals.js';
import type { Situation } from './situation.js';

type Command = (verb: string, name: string) => string;

/** The problem and its fix. A leftover on a branch from before the install, and a replaced package, are no problem. */
function explainWait({ name, entry, wait }: Removal, command: Command): [string, string] | undefined {
  const [uninstall, forget] = [command('uninstall', name), command('forget', name)];
  const decide = `${uninstall}, which may destroy its data, or do without them: ${forget}.`;
  switch (wait?.why) {
    case 'lives on':
      return [
        `It is gone, but ${wait.heir} provides its ${wait.bundle}, so its uninstall waits.`,
        `To keep its data, add "replaces": ["${name}"] to the manifest of ${wait.heir}, or to its published copy. ` +
          `To drop it, run ${uninstall}, and then ${command('forget', wait.heir)} to set that one up anew.`,
      ];
    case 'shared':
      return [
        `It is gone, but ${wait.heir} was set up with the same ${wait.bundle} and is not uninstalled, so its uninstall actions wait.`,
        `On another branch or an older commit, do nothing. If the bundle is gone for good, run ${decide}`,
      ];
    case 'older news':
      if (!entry.setUp?.canUninstall) return undefined;
      return [
        'It is gone, but lock.json tells of an earlier install than the ledger has, so its uninstall actions wait.',
        `On an older commit, do nothing. If you have removed it, run ${decide}`,
      ];
    case 'setting':
      return ['It was uninstalled, and its uninstall actions wait, as "autoUninstall" is false.', `Run ${decide}`];
    case 'no code':
      return [
        'It was uninstalled, but its uninstall actions have not run, and no copy of them is kept.',
        `Run ${uninstall} where it is still installed, or do without them: ${forget}.`,
      ];
    default:
      return undefined;
  }
}

/** Warnings about what no boot will do by itself. */
export function findStalled(situation: Situation): string[] {
  const { plan, entries, ledger } = situation;
  const command: Command = (verb, name) => `"bundleboot actions ${verb} ${name} --env ${plan.environment}"`;
  const warnings: string[] = [];
  const warn = (name: string, problem: string, fix: string): void => {
    warnings.push(formatProblem(problem, { package: name, fix }));
  };
  for (const removal of findRemovals(situation)) {
    const explanation = explainWait(removal, command);
    if (explanation !== undefined) warn(removal.name, ...explanation);
  }
  for (const { name } of plan.removed) {
    const entry = entries.get(name);
    if (entry?.state !== 'uninstalled' || entry.postBoot.every(({ kept }) => kept)) continue;
    warn(
      name,
      'It was uninstalled before its post-boot uninstall action ran, and no copy of that is kept.',
      `Boot once where it is still installed, or do without the action: ${command('forget', name)}.`,
    );
  }
  for (const pkg of plan.packages) {
    const { name, version } = pkg;
    const entry = entries.get(name);
    if (pkg.actionManager && entry?.state === 'installed' && ledger.cannotOrder?.(version, entry.version)) {
      warn(
        name,
        `Its update actions do not run: nothing says whether ${version} is newer than ${entry.version}, which the ledger has.`,
        `Give the package a higher semver version. To set it up anew instead: ${command('forget', name)}.`,
      );
    }
    if (entry?.barred === 'by command' && isBarred(situation, pkg, entry)) {
      warn(
        name,
        'Its uninstall actions were run by command, but it is still installed.',
        `Uninstall the package once nothing is pending for it. To keep it and set it up again: ${command('forget', name)}.`,
      );
    }
  }
  return warnings;
}
