import type { StandardSchema } from './config/standard-schema.js';
import type { ContainerBuilder } from './container/container-builder.js';
import type { Container } from './container/container.js';
import type { RouteConfigurator } from './routes/route-configurator.js';

/** A base class that gives a bundle's members their types. All are optional, and a bundle need not extend it. */
export class Bundle<Config = Record<string, unknown>> {
  /** A JSON Schema or a Standard Schema for the bundle's config section. It is checked, and defaults are filled in. */
  declare configSchema?: object;

  /** Defines services and parameters. */
  build?(container: ContainerBuilder, config: Config): unknown;

  /** Adds routes. */
  configureRoutes?(routes: RouteConfigurator): unknown;

  /** Runs in bundle order once the container is compiled, before any request. */
  boot?(container: Container): unknown;

  /** Runs in reverse order after the last request, and when a later step of the boot fails. */
  shutdown?(): unknown;
}

/** Returns `bundle`. TypeScript then infers the `config` of `build()` from the schema, as it cannot do in a class. */
export function defineBundle<Config>(
  bundle: Bundle<NoInfer<Config>> & { name?: string; configSchema: StandardSchema<Config> },
): Bundle<Config> {
  return bundle;
}
