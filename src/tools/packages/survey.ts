import { inspectProject } from '../../autoloader/plan/inspect-project.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import type { BootPlan } from '../../autoloader/plan/snapshot.js';
import type { Project } from '../../autoloader/project/locate.js';

/** One environment as the tools see it, without running code. */
export interface Outlook {
  plan?: BootPlan;
  /** What would fail a boot. */
  faults: BundlebootError[];
}

export async function survey(project: Project, environment: string): Promise<Outlook> {
  try {
    const { plan } = await inspectProject({ ...project, environment }, undefined);
    const faults = plan.unmet.map(({ problem, place, fix }) => {
      const inCode = 'If the app gives that bundle in code, use the package manager itself.';
      return new BundlebootError('MISSING_REQUIREMENT', problem, { ...place, fix: `${fix} ${inCode}` });
    });
    return { plan, faults };
  } catch (error) {
    if (error instanceof BundlebootError) return { faults: [error] };
    throw error;
  }
}

export function straysOf(plan: BootPlan | undefined): string[] {
  return (plan?.packages ?? []).filter(({ stray }) => stray).map(({ name }) => name);
}

/** A bundle in a report. */
export interface ListedBundle {
  name: string;
  package: string;
  version: string;
}

/** The bundles of `plan` that `other` lacks, or has in another version. */
export function bundlesOnlyIn(plan: { bundles: ListedBundle[] } | undefined, other: typeof plan): ListedBundle[] {
  const keyOf = (bundle: ListedBundle): string => `${bundle.name} ${bundle.package} ${bundle.version}`;
  const known = new Set(other?.bundles.map(keyOf));
  return (plan?.bundles ?? [])
    .filter((bundle) => !known.has(keyOf(bundle)))
    .map(({ name, package: owner, version }) => ({ name, package: owner, version }));
}
