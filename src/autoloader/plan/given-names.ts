import { BundlebootError, formatProblem } from '../../support/errors/bundleboot-error.js';
import type { BootPlan } from './snapshot.js';

/** Whether a manifest declares a bundle that was also given. Only then does the plan depend on what was given. */
export function declaresAny({ bundles, skipped }: BootPlan, names: readonly string[]): boolean {
  return names.length > 0 && [...bundles, ...skipped].some(({ name }) => name !== undefined && names.includes(name));
}

/** Returns warnings. Without the `given` names, as in the CLI, an unmet requirement may be met in code, so it is one. */
export function checkRequirements({ unmet, doubts = [] }: BootPlan, given: readonly string[] | undefined): string[] {
  const warnings = doubts.filter(({ name }) => !given?.includes(name)).map(({ warning }) => warning);
  if (given === undefined) {
    const unsure = unmet.map(({ problem, place, fix }) =>
      formatProblem(`${problem} The boot fails unless the app gives it in code.`, { ...place, fix }),
    );
    return [...warnings, ...unsure];
  }
  const first = unmet.find(({ requires }) => !given.includes(requires));
  if (first === undefined) return warnings;
  throw new BundlebootError('MISSING_REQUIREMENT', first.problem, { ...first.place, fix: first.fix });
}
