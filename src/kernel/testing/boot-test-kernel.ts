import { importIsolatedSupply, locateProject, type OpenSupply } from '../../autoloader/host.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { isMap } from '../../support/files/json-value.js';
import { Kernel, REDIRECT, type KernelOptions } from '../kernel.js';
import { makeScratchApp, type ScratchApp } from './scratch-app.js';

/** What a test changes about a boot. */
export interface TestKernelOptions<K extends Kernel = Kernel> extends Pick<KernelOptions, 'dir' | 'importModule'> {
  /** The app's class. */
  kernel?: new (options: KernelOptions) => K;
  /** Folders of bundles to load as well. Without `dir` and `kernel` they get an empty app in a temporary folder. */
  packages?: readonly (string | URL)[];
  /** Config sections and `parameters`, merged after all of the app's. */
  config?: Record<string, Record<string, unknown>>;
  /** Stand-ins for services, by id. */
  services?: Record<string, unknown>;
  /** Whether install actions and migrations run, as on a first boot. By default the `actions` setting. */
  actions?: boolean;
}

const OPTIONS = ['dir', 'kernel', 'packages', 'config', 'services', 'actions', 'importModule'];

function checkOptions(options: TestKernelOptions): void {
  const refuse = (problem: string, fix: string): never => {
    throw new BundlebootError('INVALID_ARGUMENT', `bootTestKernel() ${problem}`, { fix });
  };
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (unknown !== undefined) {
    refuse(`has no option "${unknown}".${didYouMean(unknown, OPTIONS)}`, `Use only these: ${OPTIONS.join(', ')}.`);
  }
  if (typeof (options.kernel ?? Kernel) !== 'function') {
    refuse('takes a class as "kernel", not an instance.', 'Export the class from a file that does not run it.');
  }
  const { services, parameters = {} } = options.config ?? {};
  if (services !== undefined || !isMap(parameters)) {
    refuse(
      'takes no "services" in "config", and "parameters" only as a map.',
      'For stand-ins use the option "services".',
    );
  }
}

/** After the class's own `configureContainer()`, which otherwise has the last word. */
function override(kernel: Kernel, { config = {}, services = {} }: TestKernelOptions): void {
  const own = kernel.configureContainer?.bind(kernel);
  kernel.configureContainer = async (container, loader) => {
    await own?.(container, loader);
    const { parameters = {}, ...sections } = config;
    for (const [name, value] of Object.entries(parameters)) container.setParameter(name, value);
    for (const [section, values] of Object.entries(sections)) loader.configure(section, values);
    for (const [id, standIn] of Object.entries(services)) container.standIn(id, standIn);
  };
}

async function supplyFor({ actions, importModule }: TestKernelOptions, scratch?: ScratchApp): Promise<OpenSupply> {
  const { isolatedSupply } = await importIsolatedSupply();
  return (dir, environment, own, ownImport) => {
    const overrides = { ...own, ...(actions !== undefined && { actions }) };
    const project = locateProject(dir, environment, overrides);
    const searchFolders = [project.settings.searchFolders, scratch?.searchFolder ?? []].flat();
    return isolatedSupply({ ...project, settings: { ...project.settings, searchFolders } }, importModule ?? ownImport);
  };
}

/**
 * Boots a kernel in the environment `test`. It publishes no files and has a ledger of its own in memory, so any number
 * can run at once. Call its `shutdown()` after the test.
 */
export async function bootTestKernel<K extends Kernel = Kernel>(options: TestKernelOptions<K> = {}): Promise<K> {
  checkOptions(options);
  const scratch = options.packages && makeScratchApp(options.packages);
  try {
    const dir = options.dir ?? (options.kernel === undefined ? scratch?.dir : undefined);
    const given: KernelOptions = { environment: 'test', ...(dir !== undefined && { dir }) };
    const kernel = new (options.kernel ?? Kernel)(given) as K;
    kernel[REDIRECT](given, await supplyFor(options, scratch));
    override(kernel, options);
    await kernel.boot();
    const shutdown = kernel.shutdown.bind(kernel);
    if (scratch) kernel.shutdown = () => shutdown().finally(() => scratch.remove());
    return kernel;
  } catch (error) {
    scratch?.remove();
    throw error;
  }
}
