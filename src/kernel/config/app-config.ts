import { originOf, type Host, type MergedConfig, type Parameters } from '../../autoloader/host.js';
import { formatProblem } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { getOwn } from '../../support/files/json-value.js';
import { ContainerBuilder } from '../container/container-builder.js';
import { attempt, type AppHooks, type LoadedBundle } from '../lifecycle/bundles.js';
import { ConfigLoader } from './config-loader.js';
import { EarlyBuilder } from './early-builder.js';
import { readSettings, type KernelSettings } from './settings.js';

export interface AppConfig {
  merged: MergedConfig;
  parameters: Parameters;
  settings: KernelSettings;
  /** Each bundle's section: resolved, checked, and with its defaults. */
  sections: Map<LoadedBundle, unknown>;
  /** What the kernel's `configureContainer()` did. */
  early: EarlyBuilder | undefined;
}

const BUILT_IN_SECTIONS = ['parameters', 'services', 'kernel'];

async function warnOfStrays(host: Host, names: string[], bundles: LoadedBundle[], merged: MergedConfig): Promise<void> {
  const known = new Set([...BUILT_IN_SECTIONS, ...bundles.map(({ about }) => about.configKey)]);
  if (names.every((name) => known.has(name))) return;
  for (const key of await host.getKnownConfigKeys()) known.add(key);
  for (const name of new Set(names.filter((each) => !known.has(each)))) {
    const problem = `No installed bundle owns the config section "${name}".${didYouMean(name, known)}`;
    const fix = 'Correct the name, install the bundle, or remove the section.';
    host.warn(formatProblem(problem, { ...originOf(merged, [name]), fix }));
  }
}

/** Loads the config that the kernel chooses, and checks every section before any bundle is built. */
export async function loadAppConfig(kernel: AppHooks, host: Host, bundles: LoadedBundle[]): Promise<AppConfig> {
  const { routing } = await host.getFiles();
  const parametersOf = (config: MergedConfig): Parameters => host.parametersOf({ config, routing }, kernel.debug);
  const loader = new ConfigLoader(host);
  await attempt("The kernel's registerContainerConfiguration()", {}, () =>
    kernel.registerContainerConfiguration(loader),
  );
  let merged = await loader.read();
  let early: EarlyBuilder | undefined;
  if (kernel.configureContainer !== undefined) {
    const { fileCount } = loader;
    const { builder } = (early = new EarlyBuilder(new ContainerBuilder(host, parametersOf(merged), merged)));
    await attempt("The kernel's configureContainer()", {}, () => kernel.configureContainer!(builder, loader));
    if (loader.fileCount > fileCount) merged = await loader.read();
  }
  loader.close();
  for (const warning of merged.unloaded ?? []) host.warn(warning);

  const parameters = parametersOf(merged);
  early?.setParameters(parameters);
  const sectionOf = (key: string): unknown =>
    loader.apply(key, parameters.resolve(getOwn(merged.values, key), [key]) ?? {});
  await warnOfStrays(host, [...Object.keys(merged.values), ...loader.sections], bundles, merged);
  const settings = readSettings(sectionOf('kernel'), merged);
  const sections = new Map(bundles.map((bundle) => [bundle, sectionOf(bundle.about.configKey)]));
  for (const [bundle, section] of sections) {
    const { value, about } = bundle;
    const schema = value.configSchema ?? (value.constructor as { configSchema?: object } | undefined)?.configSchema;
    if (schema === undefined) continue;
    sections.set(bundle, await (await import('./check-section.js')).checkSection(section, schema, about, merged));
  }
  return { merged, parameters, settings, sections, early };
}
