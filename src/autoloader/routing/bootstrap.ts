import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import type { PackageFile, Sources } from '../config/sources.js';
import type { YamlFiles } from '../config/yaml-files.js';
import type { YamlNode } from '../../support/yaml/yaml-node.js';

/** The packages that the `exclude` of a `bootstrap` import names, by their own names or their bundles'. */
export async function excludedPackages({ routing, bundles }: Sources, globs: string[]): Promise<string[]> {
  const patterns = globs.map((glob) => glob.trim()).filter(Boolean);
  if (patterns.length === 0) return [];
  // With `bash`, a star also spans the slash after a scope.
  const matches = (await import('picomatch')).default(patterns, { bash: true, nonegate: true, windows: false });
  const byBundle = Object.entries(bundles).filter(([name, bundle]) => matches(name) || matches(bundle.package));
  const byFile = routing.filter((file) => matches(file.package));
  return [...new Set([...byBundle.map(([, bundle]) => bundle.package), ...byFile.map((file) => file.package)])];
}

/** Whether a package's file has entries for this environment. One that cannot be read is taken to have some. */
export async function hasRoutes(files: YamlFiles, shipped: PackageFile): Promise<boolean> {
  const file = files.ofPackage(shipped);
  const hasEntries = ({ value }: YamlNode): boolean =>
    value instanceof Map &&
    [...value].some(([name, node]) => {
      const active = files.isWhenActive(name, file, node);
      return active === undefined || (active && hasEntries(node));
    });
  try {
    return hasEntries(await files.read(file));
  } catch (error) {
    if (error instanceof BundlebootError) return true;
    throw error;
  }
}
