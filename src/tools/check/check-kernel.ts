import type { Project } from '../../autoloader/project/locate.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { entryOf, flagsFor } from '../entry.js';
import { describeMissing } from '../inspect/missing-variables.js';
import type { Env } from '../run-program.js';
import type { Assembly } from './assemble-kernel.js';
import type { Findings } from './findings.js';

const PATIENCE_SECONDS = 60;

/** Faults of the app's or a bundle's own code, which may have stumbled over a placeholder. */
const IN_CODE = ['BOOT_FAILED', 'SERVICE_FAILED', 'LOAD_FAILED', 'INVALID_EXPRESSION', 'INVALID_CONTROLLER'];

/** What a kernel would stop at. One that `isCertain` does so whatever the variables that are not set will hold. */
export interface KernelTrial extends Omit<Assembly, 'fault'> {
  fault?: BundlebootError;
  isCertain: boolean;
}

async function assembleInChild(project: Project, entry: string, env: Env): Promise<Assembly> {
  const { runStep } = await import('../step.js');
  const options = { cwd: project.dir, env, execArgv: flagsFor(project.dir, entry) };
  const signal = AbortSignal.timeout(PATIENCE_SECONDS * 1000);
  try {
    return await runStep<Assembly>('kernel', project, entry, () => undefined, signal, options);
  } catch (error) {
    if (!signal.aborted) throw error;
    throw new BundlebootError(
      'BOOT_FAILED',
      `The entry had no container and routes after ${PATIENCE_SECONDS} seconds.`,
      {
        fix: "Connect to servers in a bundle's boot(), which a check does not call.",
      },
    );
  }
}

/** Tries the kernel of the `entry` setting in a child process, whose environment is `env`. */
export async function tryKernel(project: Project, env: Env): Promise<KernelTrial> {
  const nothing = { isComplete: false, isCertain: true, unset: [], warnings: [] };
  try {
    const entry = entryOf(project);
    if (entry === undefined) return nothing;
    const { fault, ...assembly } = await assembleInChild(project, entry, env);
    if (fault === undefined) return { ...assembly, isCertain: true };
    const mayFollow = assembly.unset.length > 0 && (IN_CODE.includes(fault.code) || fault.message.includes('%env('));
    const message = mayFollow ? `${fault.message}\nThe cause may be a variable that is not set.` : fault.message;
    return {
      ...assembly,
      fault: Object.assign(new BundlebootError(fault.code, message), fault.place),
      isCertain: !mayFollow,
    };
  } catch (error) {
    if (!(error instanceof BundlebootError)) throw error;
    return { ...nothing, fault: error };
  }
}

/** Adds what only the kernel can tell. It stops at its first fault. */
export async function checkKernel(project: Project, env: Env, findings: Findings): Promise<void> {
  const { isComplete, fault, isCertain, unset, warnings } = await tryKernel(project, env);
  // Code has provided them.
  if (isComplete) findings.withdraw(['PARAMETER_NOT_FOUND', 'MISSING_REQUIREMENT']);
  if (fault !== undefined) findings.addError(fault, isCertain ? 'error' : 'warning');
  for (const each of unset) {
    const [problem, details] = describeMissing(each);
    if (!findings.has(problem)) findings.add('warning', 'ENV_NOT_FOUND', problem, details);
  }
  for (const warning of warnings) {
    if (!findings.has(warning.split('\n')[0]!)) findings.add('warning', undefined, warning);
  }
}
