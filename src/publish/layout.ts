import { BundlebootError } from '../errors/bundleboot-error.js';
import { joinPath } from '../files/project-path.js';
import { canonicalEnvironment } from '../project/environment.js';

// A "slot" is a copy's path inside the published folder, which is how lock.json names it.

export type FileKind = 'config' | 'routing';

const SEGMENT = String.raw`[^./\\@:*?"<>|\p{Cc}][^/\\@:*?"<>|\p{Cc}]*`;
const PACKAGE_NAME = new RegExp(`^(?:@${SEGMENT}/)?${SEGMENT}$`, 'u');

export function publishedDir(kernelDir: string): string {
  return joinPath(kernelDir, 'config/bundles');
}

/** Whether a name makes a single file name on every system. */
export function isSafePackageName(name: string): boolean {
  return name.length <= 214 && PACKAGE_NAME.test(name);
}

const keyOf = (packageName: string): string => packageName.replace('/', '+');

export function manifestSlot(packageName: string): string {
  return `autoloaders/${keyOf(packageName)}.json`;
}

/** The slots of the common file and of the environment's own, in load order. */
export function yamlSlots(packageName: string, kind: FileKind, environment: string): [string, string] {
  const stem = `${kind}/${environment}/${keyOf(packageName)}`;
  return [`${stem}.yml`, `${stem}@${environment}.yml`];
}

/** Whether Bundleboot could have given this slot to this package. */
export function isSlotOf(packageName: string, slot: string): boolean {
  const [kind, environment = ''] = slot.split('/');
  if (kind !== 'config' && kind !== 'routing') return slot === manifestSlot(packageName);
  return canonicalEnvironment(environment) === environment && yamlSlots(packageName, kind, environment).includes(slot);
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
