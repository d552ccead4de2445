import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { joinPath } from '../../support/files/project-path.js';
import { canonicalEnvironment } from '../project/environment.js';

// A "slot" is a copy's path inside the published folder, which is how lock.json names it.

export type FileKind = 'config' | 'routing';

const SEGMENT = String.raw`[^./\\@:*?"<>|\p{Cc}][^/\\@:*?"<>|\p{Cc}]*`;
const PACKAGE_NAME = new RegExp(`^(?:@${SEGMENT}/)?${SEGMENT}$`, 'u');
const KEY = new RegExp(`^@?${SEGMENT}$`, 'u');

export function publishedDir(kernelDir: string): string {
  return joinPath(kernelDir, 'config/bundles');
}

/** Whether a name makes a single file name on every system. */
export function isSafePackageName(name: string): boolean {
  return name.length <= 214 && PACKAGE_NAME.test(name);
}

export const keyOf = (packageName: string): string => packageName.replace('/', '+');

const isSafeKey = (key: string): boolean => key.length <= 214 && KEY.test(key);

export function manifestSlot(packageName: string): string {
  return `autoloaders/${keyOf(packageName)}.json`;
}

/** The slots of the common file and of the environment's own, in load order. */
export function yamlSlots(packageName: string, kind: FileKind, environment: string): [string, string] {
  const stem = `${kind}/${environment}/${keyOf(packageName)}`;
  return [`${stem}.yml`, `${stem}@${environment}.yml`];
}

/** The key of the package that a slot is for. `undefined` if Bundleboot would never name a file so. */
export function keyOfSlot(slot: string): string | undefined {
  const [, manifest, environment, yaml] =
    /^autoloaders\/([^/]+)\.json$|^(?:config|routing)\/([^/]+)\/(@?[^/@]+)(?:@\2)?\.yml$/.exec(slot) ?? [];
  const key = manifest ?? (environment && canonicalEnvironment(environment) === environment ? yaml : undefined);
  return key !== undefined && isSafeKey(key) ? key : undefined;
}

/** The command that merges an upgrade into the copy at this slot or path. A manifest's belongs to no environment. */
export function mergeCommand(copy: string): string {
  return `bundleboot sync --merge${copy.endsWith('.json') ? '' : ` --env ${copy.split('/').at(-2)}`}`;
}

/** Refuses names that would leave the published folder, or share a file where letter case is ignored. */
export function checkPackageNames(packages: Iterable<{ name: string; dir: string }>): void {
  const byKey = new Map<string, string>();
  for (const { name, dir } of packages) {
    const other = byKey.get(keyOf(name).toLowerCase()) ?? name;
    byKey.set(keyOf(name).toLowerCase(), name);
    if (isSafePackageName(name) && other === name) continue;
    const problem = other === name ? 'cannot be a file name' : `would share its published files with "${other}"`;
    throw new BundlebootError('INVALID_PACKAGE', `The package name ${JSON.stringify(name)} ${problem}.`, {
      file: joinPath(dir, 'package.json'),
      fix: 'Give it a name such as "blog-bundle" or "@acme/blog-bundle", or exclude it.',
    });
  }
}
