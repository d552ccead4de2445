import { appParameters } from '../../autoloader/app-parameters.js';
import { BundlebootError, formatPlace } from '../../support/errors/bundleboot-error.js';
import type { Reader } from '../../support/files/reader.js';
import type { Snapshot } from '../../autoloader/plan/snapshot.js';
import type { Project } from '../../autoloader/project/locate.js';
import { listConfigValues } from '../inspect/config-values.js';
import { listRoutes } from '../inspect/route-list.js';
import type { Findings } from './findings.js';
import { usesInPlan } from './module-uses.js';
import { mayBeSetInCode, type ModuleCheck } from './modules.js';
import { findShadowedRoutes } from './shadowed-routes.js';
import { checkSlowRoutes } from './slow-routes.js';

export interface Subject {
  project: Project;
  reader: Reader;
  snapshot: Snapshot;
  /** False if something broken was set aside, so that what seems to be missing may be in that. */
  isWhole: boolean;
  /** Set if the manifest's references were looked at already. */
  isPlanChecked?: boolean;
}

async function checkRoutes({ project, snapshot }: Subject, findings: Findings): Promise<void> {
  const { routes, faults, warnings } = await listRoutes(project, snapshot);
  for (const fault of faults) findings.addError(fault, 'warning');
  for (const warning of warnings) {
    if (!faults.some(({ message }) => warning.startsWith(message))) findings.add('warning', undefined, warning);
  }
  await checkSlowRoutes(routes, findings);
  for (const { route, by } of findShadowedRoutes(routes)) {
    const takers = by.map(({ name, path, source }) => `"${name}" (${path}, in ${formatPlace(source)})`).join(' and ');
    findings.add(
      'warning',
      'SHADOWED_ROUTE',
      `The route "${route.name}" (${route.path}) is never reached: its requests go to ${takers}.`,
      {
        ...route.source,
        fix: 'Put it first, narrow the earlier route with a requirement, or change "routing.priority" in a manifest.',
      },
    );
  }
}

/** What holds for an app and for a bundle's package alike, in one environment. */
export async function checkSnapshot(subject: Subject, modules: ModuleCheck, findings: Findings): Promise<void> {
  const { project, reader, snapshot, isWhole } = subject;
  const { config, plan } = snapshot;
  for (const fault of await modules.check(reader, snapshot, subject.isPlanChecked ? [] : usesInPlan(plan)))
    findings.addError(fault);
  for (const { problem, place, fix } of isWhole ? plan.unmet : []) {
    findings.add('warning', 'MISSING_REQUIREMENT', `${problem} The boot fails unless the app gives it in code.`, {
      ...place,
      fix,
    });
  }
  const resolveSections = Object.entries(config.values).map(([key, value]) => () => {
    return listConfigValues({ ...config, values: { [key]: value } }, appParameters(project, { config, plan }));
  });
  for (const work of [...resolveSections, () => checkRoutes(subject, findings)]) {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof BundlebootError)) throw error;
      if (!mayBeSetInCode(error)) findings.addError(error);
      else if (isWhole) findings.addError(error, 'warning');
    }
  }
}
