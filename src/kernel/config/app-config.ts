import {
  originOf,
  type Host,
  type MergedConfig,
  type MissingVariable,
  type Parameters,
} from '../../autoloader/host.js';
import { formatProblem } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { getOwn, isMap } from '../../support/files/json-value.js';
import { ContainerBuilder } from '../container/container-builder.js';
import { attempt, type AppHooks, type LoadedBundle } from '../lifecycle/bundles.js';
import { ConfigLoader } from './config-loader.js';
import { EarlyBuilder } from './early-builder.js';
import { importSection } from './section-references.js';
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

/** Given when the app is only checked. It hears of each environment variable that is not set, which then is no error. */
export type OnUnset = (variable: MissingVariable) => void;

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

function without(section: unknown, isLeftOut: (value: unknown) => boolean): unknown {
  if (!isMap(section)) return section;
  return Object.fromEntries(Object.entries(section).filter(([, value]) => ![value].flat().some(isLeftOut)));
}

/** Loads the config that the kernel chooses, and checks every section before any bundle is built. */
export async function loadAppConfig(
  kernel: AppHooks,
  host: Host,
  bundles: LoadedBundle[],
  onUnset?: OnUnset,
): Promise<AppConfig> {
  const { routing } = await host.getFiles();
  const plan = { bundles: bundles.map(({ about }) => about) };
  const hasDirs = kernel.getCacheDir !== undefined || kernel.getLogDir !== undefined;
  const dirs = hasDirs ? await (await import('./kernel-dirs.js')).readKernelDirs(kernel, host.projectDir) : [];
  const parametersOf = (config: MergedConfig): Parameters => {
    const parameters = host.parametersOf({ config, routing, plan }, kernel.debug);
    if (onUnset !== undefined) parameters.keepUnset(onUnset);
    const written = isMap(config.values.parameters) ? config.values.parameters : {};
    for (const [name, dir] of dirs) if (!Object.hasOwn(written, name)) parameters.set(name, dir);
    return parameters;
  };
  // Nothing can be said of a value that is still a placeholder.
  const isUnknown = (value: unknown): boolean =>
    onUnset !== undefined && typeof value === 'string' && value.includes('%env(');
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
  const settings = readSettings(without(sectionOf('kernel'), isUnknown), merged);
  const sections = new Map<LoadedBundle, unknown>();
  for (const bundle of bundles) {
    const key = bundle.about.configKey;
    if (!merged.referring?.includes(key)) sections.set(bundle, sectionOf(key));
    else sections.set(bundle, loader.apply(key, await importSection(host, merged, parameters, bundle)));
  }
  for (const [bundle, section] of sections) {
    const { value, about } = bundle;
    const schema = value.configSchema ?? (value.constructor as { configSchema?: object } | undefined)?.configSchema;
    if (schema === undefined) continue;
    sections.set(
      bundle,
      await (await import('./check-section.js')).checkSection(section, schema, about, merged, isUnknown),
    );
  }
  return { merged, parameters, settings, sections, early };
}
