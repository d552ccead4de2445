import { register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { diskSupply } from '../../autoloader/disk-supply.js';
import { REHEARSAL, type Rehearsal } from '../../autoloader/rehearsal.js';
import type { Supply } from '../../autoloader/supply.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { toProjectPath } from '../../support/files/project-path.js';
import { createImporter } from '../../support/modules/import-file.js';
import type { Snapshot } from '../../autoloader/plan/snapshot.js';
import { locateProject, type Project } from '../../autoloader/project/locate.js';
import type { Recorder } from './recorder.js';

/** What a build is made from, besides the recorder's answers. */
export interface Recording {
  project: Project;
  snapshot: Snapshot;
}

/** The entry file imports the build that is being made. Until there is one, that import gives `undefined`. */
function standInFor(out: string): void {
  const hook = `export function resolve(specifier, context, next) {
    const isBuild = URL.canParse(specifier, context.parentURL) && new URL(specifier, context.parentURL).href === ${JSON.stringify(pathToFileURL(out).href)};
    return isBuild ? { url: 'data:text/javascript,export default undefined', shortCircuit: true } : next(specifier, context);
  }`;
  register(`data:text/javascript,${encodeURIComponent(hook)}`);
}

/**
 * Runs an app's entry file as far as its kernel's container and routes. The app is
 * left hanging there, so the caller must end the process.
 */
export function rehearse(project: Project, entry: string, out: string, recorder: Recorder): Promise<Recording> {
  const file = toProjectPath(project.dir, entry);
  return new Promise((resolve, reject) => {
    const refuse = (problem: string, fix: string): BundlebootError =>
      new BundlebootError('INVALID_BUILD', problem, { file, fix });
    let supply: Supply | undefined;
    let hasKernel = false;
    const rehearsal: Rehearsal = {
      openSupply: (dir, environment, overrides) => {
        if (environment === project.environment) {
          return (supply = recorder.watch(
            diskSupply(locateProject(dir, environment, { ...overrides, actions: false })),
          ));
        }
        throw refuse(
          `Its kernel runs in ${environment}, not in ${project.environment}.`,
          `Build with --env ${environment}.`,
        );
      },
      enter: (compose) => {
        // Later, so that the subclass's constructor has finished.
        if (!hasKernel)
          setImmediate(
            () => void compose().then(() => resolve({ project: supply!.project, snapshot: recorder.snapshot }), reject),
          );
        hasKernel = true;
      },
    };
    Object.assign(globalThis, { [REHEARSAL]: rehearsal });
    process.env.APP_ENV = project.environment;
    process.argv.splice(1, Infinity, entry);
    standInFor(out);
    const noKernel = (): void =>
      reject(refuse('It made no kernel.', 'Name the file that calls new Kernel(), or leave --entry out.'));
    process.once('beforeExit', noKernel);
    createImporter(project.dir)(file, {}).then(() => setTimeout(() => hasKernel || noKernel(), 5000).unref(), reject);
  });
}
