import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import { makeSupply, type OpenSupply } from '../../autoloader/supply.js';
import { TAKE_OVER, type TakeOver } from '../../kernel/tooling.js';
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

type Resolve = (specifier: string, context: { parentURL?: string }, next?: Resolve) => unknown;

/** It names nothing outside itself, since Node.js 20 runs hooks on another thread and gets this as text. */
const hookFor =
  (url: string): Resolve =>
  (specifier, context, next) =>
    URL.canParse(specifier, context.parentURL) && new URL(specifier, context.parentURL).href === url
      ? { url: 'data:text/javascript,export default undefined', shortCircuit: true }
      : next!(specifier, context);

/** The entry file imports the build that is being made. Until there is one, that import gives `undefined`. */
function standInFor(out: string): void {
  const url = pathToFileURL(out).href;
  const { registerHooks } = Module as { registerHooks?: (hooks: { resolve: Resolve }) => void };
  if (registerHooks !== undefined) return registerHooks({ resolve: hookFor(url) });
  const source = `export const resolve = (${String(hookFor)})(${JSON.stringify(url)});`;
  Module.register(`data:text/javascript,${encodeURIComponent(source)}`);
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
    const openSupply: OpenSupply = (dir, environment, overrides) => {
      if (environment === project.environment) {
        return recorder.watch(makeSupply(locateProject(dir, environment, { ...overrides, actions: false })));
      }
      const problem = `Its kernel runs in ${environment}, not in ${project.environment}.`;
      throw refuse(problem, `Build with --env ${environment}.`);
    };
    let hasKernel = false;
    const takeOver: TakeOver = (assemble) => {
      const record = async (): Promise<Recording> => {
        const host = await assemble(openSupply);
        return { project: host.project, snapshot: await host.getFiles() };
      };
      // Later, so that the subclass's constructor has finished.
      if (!hasKernel) setImmediate(() => void record().then(resolve, reject));
      hasKernel = true;
    };
    Object.assign(globalThis, { [TAKE_OVER]: takeOver });
    process.env.APP_ENV = project.environment;
    process.argv.splice(1, Infinity, entry);
    standInFor(out);
    const noKernel = (): void =>
      reject(refuse('It made no kernel.', 'Name the file that calls new Kernel(), or leave --entry out.'));
    process.once('beforeExit', noKernel);
    createImporter(project.dir)(file, {}).then(() => setTimeout(() => hasKernel || noKernel(), 5000).unref(), reject);
  });
}
