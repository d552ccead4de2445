import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Project } from '../../autoloader/project/locate.js';
import { TAKE_OVER, type TakeOver } from '../../kernel/tooling.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { toProjectPath } from '../../support/files/project-path.js';
import { createImporter } from '../../support/modules/import-file.js';

/** Takes a kernel as far as its container and routes. */
export type Assemble = Parameters<TakeOver>[0];

type Resolve = (specifier: string, context: { parentURL?: string }, next?: Resolve) => unknown;

/** It names nothing outside itself, since Node.js 20 runs hooks on another thread and gets this as text. */
const hookFor =
  (url: string): Resolve =>
  (specifier, context, next) =>
    URL.canParse(specifier, context.parentURL) && new URL(specifier, context.parentURL).href === url
      ? { url: 'data:text/javascript,export default undefined', shortCircuit: true }
      : next!(specifier, context);

/** The entry file imports the build, which may not be there yet. So that import gives `undefined`. */
function standInFor(out: string): void {
  const url = pathToFileURL(out).href;
  const { registerHooks } = Module as { registerHooks?: (hooks: { resolve: Resolve }) => void };
  if (registerHooks !== undefined) return registerHooks({ resolve: hookFor(url) });
  const source = `export const resolve = (${String(hookFor)})(${JSON.stringify(url)});`;
  Module.register(`data:text/javascript,${encodeURIComponent(source)}`);
}

/**
 * Runs an app's entry file until it makes a kernel, which then never boots. `out` is the file of the app's build. It
 * gives `undefined` if no kernel comes. The app is left hanging, so the caller must end the process.
 */
export function takeOverKernel(project: Project, entry: string, out: string): Promise<Assemble | undefined> {
  return new Promise((resolve, reject) => {
    // Later, so that the subclass's constructor has finished.
    const takeOver: TakeOver = (assemble) => void setImmediate(() => resolve(assemble));
    const noKernel = (): void => resolve(undefined);
    Object.assign(globalThis, { [TAKE_OVER]: takeOver });
    process.env.APP_ENV = project.environment;
    process.argv.splice(1, Infinity, entry);
    standInFor(out);
    process.once('beforeExit', noKernel);
    const running = createImporter(project.dir)(toProjectPath(project.dir, entry), {});
    running.then(() => setTimeout(noKernel, 5000).unref(), reject);
  });
}

/** The work of `assemble`, or a failure if it waits for something that can never come. */
export function orFailIfStuck<T>(work: Promise<T>): Promise<T> {
  const problem = 'The kernel waits for a promise that nothing can settle.';
  const fix =
    'See that the entry file does not await the kernel while a controller, service or bundle imports that file.';
  return new Promise((resolve, reject) => {
    process.once('beforeExit', () => reject(new BundlebootError('BOOT_FAILED', problem, { fix })));
    work.then(resolve, reject);
  });
}
