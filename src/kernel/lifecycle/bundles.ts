import { Host, withoutPackages } from '../../autoloader/host.js';
import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import { messageOf } from '../../support/errors/thrown.js';
import { toProjectPath } from '../../support/files/project-path.js';
import { isClass } from '../../support/modules/is-class.js';
import type { Bundle } from '../bundle.js';
import { captureHost, type Offer } from './capture-host.js';

/** A bundle, or a Fastify plugin, with its entry in the plan. */
export interface LoadedBundle {
  value: Bundle<unknown>;
  about: ReturnType<Host['describeAny']>;
  /** It is the app's own, not a package's. */
  own: boolean;
}

/** What a boot uses of the kernel. */
export interface AppHooks extends Pick<Bundle, 'configureRoutes'> {
  readonly dir: string;
  readonly environment: string;
  readonly debug: boolean;
  registerBundles(): Iterable<unknown> | Promise<Iterable<unknown>>;
  registerContainerConfiguration(loader: object): unknown;
  configureContainer?(container: object, loader: object): unknown;
  getCacheDir?(): unknown;
  getLogDir?(): unknown;
}

/** Whose code a bundle is, and the project path that its module references resolve from. */
export function authorOf({ about, own }: LoadedBundle, { projectDir }: Host): { package?: string; root: string } {
  return own ? { root: '.' } : { package: about.package, root: toProjectPath(projectDir, about.dir) };
}

/** Runs the app's or a bundle's code, and says whose it was if it fails. */
export async function attempt<T>(what: string, place: Place, run: () => T): Promise<Awaited<T>> {
  try {
    return await run();
  } catch (cause) {
    if (cause instanceof BundlebootError) throw cause;
    const fix = 'Correct the cause. With NODE_DEBUG=bundleboot, run() prints where it was thrown.';
    throw new BundlebootError('BOOT_FAILED', `${what} failed: ${messageOf(cause)}`, { ...place, fix, cause });
  }
}

function refuse(problem: string, fix: string): never {
  throw new BundlebootError('INVALID_ARGUMENT', `registerBundles() ${problem}`, { fix });
}

function check(value: unknown): Bundle<unknown> {
  if (isClass(value)) refuse(`lists the class ${value.name}.`, `List an instance: new ${value.name}().`);
  const isObject = typeof value === 'function' || (typeof value === 'object' && value !== null);
  if (isObject && !Array.isArray(value) && !(value instanceof Promise)) return value as Bundle<unknown>;
  const fix = 'List only bundles, as in [...(await autoloader.getBundles()), new AppBundle()].';
  return refuse(`lists ${Array.isArray(value) ? 'a list' : isObject ? 'a promise' : JSON.stringify(value)}.`, fix);
}

/** Asks the kernel for its bundles, and learns of the autoloader that it made for them, if any. */
export async function registerBundles(
  kernel: AppHooks,
  offer: Offer,
): Promise<{ host: Host; bundles: LoadedBundle[] }> {
  const { dir, environment } = kernel;
  const captured = await attempt("The kernel's registerBundles()", {}, () =>
    captureHost(() => kernel.registerBundles(), offer),
  );
  if (typeof captured.result !== 'object' || typeof captured.result?.[Symbol.iterator] !== 'function') {
    refuse('returned no list.', 'Return the bundles, as in: return autoloader.getBundles().');
  }
  const host =
    captured.host ??
    new Host(environment, () => withoutPackages(offer.openSupply(dir, environment, { actions: false })));
  const bundles = [...new Set(captured.result)].map(check).map((value) => {
    const about = host.describeAny(value);
    return { value, about, own: about.given || about.dir === host.projectDir };
  });
  return { host, bundles };
}
