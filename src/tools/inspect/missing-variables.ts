import { appParameters } from '../../autoloader/app-parameters.js';
import type { MissingVariable } from '../../autoloader/config/env/missing-variables.js';
import type { Snapshot } from '../../autoloader/plan/snapshot.js';
import type { Project } from '../../autoloader/project/locate.js';
import type { ErrorDetails } from '../../support/errors/bundleboot-error.js';
import type { Env } from '../run-program.js';

/** The variables that the config, the routes or the ledger want and `env` lacks, each once for each package. */
export function missingVariables(project: Project, snapshot: Snapshot, env: Env = process.env): MissingVariable[] {
  return appParameters(project, snapshot, env).missingVariables();
}

/** The warning about one, as `formatProblem()` takes it. */
export function describeMissing({ name, ...place }: MissingVariable): [problem: string, details: ErrorDetails] {
  const fix = 'Set it before the app boots: in the environment, or in .env.local. Tests skip that file: use .env.test.';
  return [`The environment variable ${name} is not set.`, { ...place, fix }];
}
