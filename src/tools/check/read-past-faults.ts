import { loadConfig } from '../../autoloader/config/load-config.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import type { Reader } from '../../support/files/reader.js';
import type { Sources } from '../../autoloader/config/sources.js';
import { makePlan, type Draft } from '../../autoloader/plan/make-plan.js';
import type { BootPlan, Snapshot } from '../../autoloader/plan/snapshot.js';
import type { Project } from '../../autoloader/project/locate.js';
import { WORK_DIR } from '../../support/files/work-folder.js';
import { readRouting } from '../../autoloader/routing/read-routing.js';
import type { Findings } from './findings.js';

// A boot stops at the first fault. Here each fault is recorded, what has it is set aside, and the rest is read again.

/** A kernel folder that holds no files. */
export const NO_KERNEL_DIR = `${WORK_DIR}/none`;

/** Stands in where no plan can be made, so that the YAML files can still be read. */
export function emptyPlan({ environment, kernelDir }: Project): BootPlan {
  const sources = { environment, kernelDir, config: [], routing: [], priorities: [], bundles: {} };
  return {
    environment,
    bundles: [],
    skipped: [],
    unmet: [],
    packages: [],
    removed: [],
    absent: [],
    sources,
    warnings: [],
  };
}

/** `isWhole` is false if something was set aside, so that what seems to be missing may just be broken. */
export async function planPastFaults(
  project: Project,
  findings: Findings,
): Promise<{ draft?: Draft; isWhole: boolean }> {
  for (const aside: string[] = []; ;) {
    try {
      const settings = { ...project.settings, exclude: [...project.settings.exclude, ...aside] };
      return { draft: await makePlan({ ...project, settings }), isWhole: aside.length === 0 };
    } catch (error) {
      if (!(error instanceof BundlebootError)) throw error;
      if (error.package !== undefined && aside.includes(error.package)) return { isWhole: false };
      findings.addError(error);
      if (error.package === undefined) return { isWhole: false };
      aside.push(error.package);
    }
  }
}

async function loadPastFaults<T>(
  kind: 'config' | 'routing',
  start: Sources,
  load: (sources: Sources) => Promise<T>,
  report: (error: BundlebootError) => void,
): Promise<T> {
  for (let sources = start; ;) {
    try {
      return await load(sources);
    } catch (error) {
      if (!(error instanceof BundlebootError)) throw error;
      report(error);
      const files = sources[kind];
      const culprit =
        files.find(({ original, copy }) => error.file === original || error.file === copy) ??
        files.find((file) => file.package === error.package);
      if (culprit === undefined && sources.kernelDir !== NO_KERNEL_DIR)
        sources = { ...sources, kernelDir: NO_KERNEL_DIR };
      else if (files.length > 0)
        sources = { ...sources, [kind]: files.filter((file) => file !== (culprit ?? files[0])) };
      else throw error;
    }
  }
}

export async function readPastFaults(
  reader: Reader,
  plan: BootPlan,
  isPlanWhole: boolean,
  findings: Findings,
): Promise<{ snapshot: Snapshot; isWhole: boolean }> {
  let isWhole = isPlanWhole;
  const report = (error: BundlebootError): void => {
    isWhole = false;
    const followsFromPlan =
      !isPlanWhole &&
      error.code === 'IMPORT_NOT_FOUND' &&
      /@\w+\//.test(error.message.replace(error.package ?? '', ''));
    if (!followsFromPlan) findings.addError(error);
  };
  const config = await loadPastFaults('config', plan.sources, (sources) => loadConfig(reader, sources), report);
  const routing = await loadPastFaults('routing', plan.sources, (sources) => readRouting(reader, sources), report);
  for (const warning of [...plan.warnings, ...config.warnings, ...routing.warnings])
    findings.add('warning', undefined, warning);
  return { snapshot: { plan, config, routing }, isWhole };
}
