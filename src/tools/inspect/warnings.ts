import { checkRequirements } from '../../autoloader/plan/given-names.js';
import type { BootPlan, Snapshot } from '../../autoloader/plan/snapshot.js';
import { unloadedWarnings } from '../../autoloader/routing/unloaded.js';

/** A plan's warnings as the tools give them: they cannot see bundles given in code, so an unmet `requires` is one. */
export function planWarnings(plan: BootPlan): string[] {
  return [...plan.warnings, ...checkRequirements(plan, undefined)];
}

export function snapshotWarnings({ plan, config, routing }: Snapshot): string[] {
  // A file that code may well load is mentioned only by the command that would have shown its content.
  const lost = routing.unloaded && { ...routing, unloaded: { ...routing.unloaded, files: [] } };
  return [...planWarnings(plan), ...config.warnings, ...routing.warnings, ...unloadedWarnings(lost ?? routing)];
}
