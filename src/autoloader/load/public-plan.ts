import { path } from '../../support/files/builtins.js';
import type { Plan, PlannedBundle } from '../plan/plan.js';
import type { BootPlan } from '../plan/snapshot.js';
import type { Project } from '../project/locate.js';
import { describeGiven, seatBundles, type GivenBundle, type Seat } from './given-bundles.js';

/** A fresh copy with only the documented fields, and an absolute `dir`. */
export function toPublicBundle(project: Project, { declared, given }: Seat): PlannedBundle {
  const bundle = declared ?? describeGiven(project, given.name);
  return {
    name: bundle.name,
    configKey: bundle.configKey,
    package: bundle.package,
    version: bundle.version,
    dir: path.resolve(project.dir, bundle.dir),
    overrides: [...bundle.overrides],
    requires: [...bundle.requires],
    environments: [...bundle.environments],
    declaredBy: [...bundle.declaredBy],
    reason: bundle.reason,
    ...(bundle.recipe !== undefined && { recipe: bundle.recipe }),
  };
}

export function toPublicPlan(project: Project, plan: BootPlan, given: GivenBundle[], warnings: string[]): Plan {
  return {
    environment: plan.environment,
    bundles: seatBundles(plan.bundles, given).map((seat) => toPublicBundle(project, seat)),
    skipped: plan.skipped.map((each) => ({ ...each })),
    warnings,
  };
}
