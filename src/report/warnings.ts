import { checkRequirements } from '../autoloader/given-bundles.js';
import type { BootPlan, Snapshot } from '../plan/snapshot.js';

/** A plan's warnings as the tools give them: they cannot see bundles given in code, so an unmet `requires` is one. */
export function planWarnings(plan: BootPlan): string[] {
  return [...plan.warnings, ...checkRequirements(plan, undefined)];
}

export function snapshotWarnings({ plan, config, routing }: Snapshot): string[] {
  return [...planWarnings(plan), ...config.warnings, ...routing.warnings];
}
