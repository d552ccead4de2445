import type { Command } from 'commander';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { nearMiss } from '../../support/errors/suggest.js';
import { statOf } from '../../support/files/stamp.js';
import { dotenvFilesOf } from '../../autoloader/project/dotenv.js';
import { canonicalEnvironment } from '../../autoloader/project/environment.js';
import { locateProject } from '../../autoloader/project/locate.js';
import { kernelDirOf } from './open-project.js';
import { printWarning } from './output.js';

const USUAL = ['dev', 'test', 'prod'];

/** Any word is an environment, so only one that nothing names, and that is nearly one that something does, warns. */
export async function warnOfMisspeltEnvironment(command: Command): Promise<void> {
  const name = canonicalEnvironment(command.optsWithGlobals<{ env?: string }>().env ?? 'dev');
  if (name === undefined || USUAL.includes(name)) return;
  try {
    const project = locateProject(kernelDirOf(command), 'dev');
    const known = await (await import('../check/environments.js')).listEnvironments(project);
    if (known.includes(name) || dotenvFilesOf(name).some((file) => statOf(`${project.dir}/${file}`))) return;
    // "prod2" is another environment, and no slip.
    const others = [...known, 'development', 'production'].filter((each) => !/^[-_]?\d+$/.test(name.replace(each, '')));
    const meant = nearMiss(name, others);
    if (meant !== undefined)
      printWarning(`No file or manifest names the environment "${name}". Did you mean "${meant}"?`);
  } catch (error) {
    // The command reports it, if it needs a project.
    if (!(error instanceof BundlebootError)) throw error;
  }
}
