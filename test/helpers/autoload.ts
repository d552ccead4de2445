import { BundlesAutoloader } from '../../src/index.js';

/** An autoloader for a project, in this process. Its warnings collect in `.warnings`. */
export function autoload(project, environment = 'dev', bundles = [], options = {}) {
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  return Object.assign(new BundlesAutoloader(project.dir, environment, bundles, { onWarning, ...options }), {
    warnings,
  });
}

/** The names of the bundles that a boot loads, in order. */
export async function bootNames(project, ...rest) {
  const autoloader = autoload(project, ...rest);
  return (await autoloader.getBundles()).map((bundle) => autoloader.describe(bundle).name);
}

/** Options for `Project.install()`: a package whose entry point exports these bundles. */
export function declaring(bundles, more = {}) {
  return { manifest: { bundles: typeof bundles === 'string' ? { [bundles]: '' } : bundles }, ...more };
}
