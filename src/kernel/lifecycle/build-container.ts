import type { Host } from '../../autoloader/host.js';
import type { AppConfig } from '../config/app-config.js';
import { ContainerBuilder } from '../container/container-builder.js';
import type { Container } from '../container/container.js';
import type { ServiceClass } from '../container/types.js';
import { attempt, authorOf, type AppHooks } from './bundles.js';

/**
 * A later service replaces an earlier one. The order: each package's YAML and then its bundles' `build()`, the app's own
 * bundles, the app's YAML, the kernel's `configureContainer()`.
 */
export async function buildContainer(
  kernel: AppHooks,
  host: Host,
  config: AppConfig,
  services: Record<string, unknown>,
): Promise<Container> {
  const builder = new ContainerBuilder(host, config.parameters, config.merged);
  for (const [id, service] of Object.entries(services)) builder.set(id, service);
  // Defined by class, so that decorators on the kernel count.
  builder.register('kernel', kernel.constructor as ServiceClass as new () => AppHooks, { factory: () => kernel });

  const packages = [...new Set((await host.getFiles()).plan.sources.config.map((file) => file.package))];
  const positions = new Map(packages.map((name, index) => [name, index]));
  let added = 0;
  const addYaml = (count: number): void => {
    for (; added < count; added++) builder.addYamlServices(packages[added]);
  };
  for (const bundle of [...config.sections.keys()].sort((a, b) => Number(a.own) - Number(b.own))) {
    const { value, about, own } = bundle;
    addYaml(own ? packages.length : (positions.get(about.package) ?? -1) + 1);
    if (typeof value.build !== 'function') continue;
    const author = authorOf(bundle, host);
    builder.setAuthor(author);
    await attempt(`${about.name}'s build()`, author, () => value.build!(builder, config.sections.get(bundle)));
  }
  addYaml(packages.length);
  builder.addYamlServices();
  builder.setAuthor({ root: '.' });
  config.early?.replay(builder);
  return attempt('A beforeCompile() hook', {}, () => builder.compile());
}
