/** Text, or text for each locale. */
export type Localized = string | Record<string, string>;

/** The keys that a route and an import share. An import's values override those of the routes in it. */
export interface RouteSettings {
  /** A reference as in YAML. In code, also a function or `[Class, 'method']`. */
  controller?: unknown;
  methods?: string | string[];
  host?: Localized;
  schemes?: string | string[];
  defaults?: Record<string, unknown>;
  requirements?: Record<string, string | number | RegExp>;
  options?: Record<string, unknown>;
  /** Fastify's route options: `schema`, `config`, `bodyLimit`, hooks and so on. */
  fastify?: Record<string, unknown>;
  condition?: string;
  locale?: string;
  format?: string;
  stateless?: boolean;
  utf8?: boolean;
}

/** The keys that an import applies to the routes in it. */
export interface ImportKeys extends RouteSettings {
  prefix?: Localized;
  name_prefix?: string;
  trailing_slash_on_root?: boolean;
}

/** One entry of a routing file: a route (`path`), an import (`resource`), an alias (`alias`) or changes to a route. */
export interface RouteDefinition extends ImportKeys {
  path?: Localized;
  /** The older name of `path`. */
  pattern?: Localized;
  resource?: string;
  type?: string;
  exclude?: string | string[];
  alias?: string;
  deprecated?: { package: string; version: string | number; message?: string };
}

/** Route definitions by name, in match order. */
export type RouteDefinitions = Record<string, RouteDefinition>;
