import { joinExpression } from '../config/join-expression.js';
import { isPlainData } from '../config/placeholders.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { setOwn } from '../../support/files/json-value.js';
import { mapTree, readReference } from '../config/references.js';
import type { FastifyOptions } from './fastify-options.js';
import { cleanRequirement, invalidRoute } from './requirements.js';
import type { Localized } from './route-definition.js';
import type { RouteEntry } from './route-tree.js';

/** A definition with its parameters filled in and its shorthands written out. */
export interface Settings {
  /** A route's path, or an import's prefix. */
  path: Localized;
  host?: Localized;
  methods?: string[];
  schemes?: string[];
  condition?: string;
  defaults: Record<string, unknown>;
  requirements: Record<string, string>;
  options: Record<string, unknown>;
  fastify?: FastifyOptions;
}

/** As `Parameters.fill`. */
export type Resolve = (text: string, join?: (parts: unknown[]) => string) => unknown;

export function resolveDefinition(entry: RouteEntry, resolveText: Resolve): Settings {
  const { name, definition, source } = entry;
  const resolve = (value: unknown): unknown => resolveValue(value, resolveText, entry);
  const text = (written: string): string => {
    const value = resolve(written) ?? '';
    if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return String(value);
    throw invalidRoute(name, `"${written}" is a list or a map, but text is needed.`, 'Use another parameter.', source);
  };
  const expression = (written: string): string =>
    resolveValue(written, (each) => resolveText(each, joinExpression), entry) as string;
  const localized = (value: Localized): Localized => (typeof value === 'string' ? text(value) : mapValues(value, text));
  const words = (value: string | string[] | undefined): string[] | undefined =>
    value === undefined
      ? undefined
      : ([resolve(value)]
          .flat(2)
          .join('|')
          .match(/[^\s|,]+/g) ?? []);

  const defaults = mapValues(definition.defaults ?? {}, (value, key) =>
    key === '_controller' && typeof value !== 'string' ? value : resolve(value),
  );
  const { controller, locale, format, stateless, utf8, host, condition } = definition;
  if (controller !== undefined) defaults._controller = typeof controller === 'string' ? text(controller) : controller;
  if (locale !== undefined) defaults._locale = text(locale);
  if (format !== undefined) defaults._format = text(format);
  if (stateless !== undefined) defaults._stateless = stateless;

  // Files old enough to say `pattern` restrict methods and schemes among their requirements.
  const { _method, _scheme, ...requirements } = mapValues(definition.requirements ?? {}, (value, key) =>
    cleanRequirement(name, key, value instanceof RegExp ? value.source : text(String(value)), source),
  );
  return {
    path: localized(definition.path ?? definition.prefix ?? ''),
    host: host === undefined ? undefined : localized(host),
    methods: words(definition.methods ?? _method)?.map((method) => method.toUpperCase()),
    schemes: words(definition.schemes ?? _scheme)?.map((scheme) => scheme.toLowerCase()),
    condition: condition === undefined ? undefined : expression(condition),
    defaults,
    requirements,
    options: utf8 === undefined ? { ...definition.options } : { ...definition.options, utf8 },
    fastify: definition.fastify && fillOptions(definition.fastify, resolve, entry),
  };
}

/** Objects from code, such as schemas, are kept unless they hold a parameter. A reference is taken as written. */
function fillOptions(options: FastifyOptions, resolve: (text: string) => unknown, entry: RouteEntry): FastifyOptions {
  const refuseCode = (value: unknown): unknown => {
    if (readReference(value) === undefined) return value;
    const fix = 'Write the tag in the routing file.';
    throw invalidRoute(entry.name, 'A parameter cannot hold "!import" or "!service".', fix, entry.source);
  };
  return mapTree(options, (value) => {
    if (readReference(value) !== undefined) return { ...(value as object) };
    return typeof value === 'string' ? mapTree(resolve(value), refuseCode) : value;
  }) as FastifyOptions;
}

function resolveValue(value: unknown, resolve: Resolve, entry: RouteEntry): unknown {
  if (isPlainData(value)) {
    const each = (item: unknown): unknown => resolveValue(item, resolve, entry);
    return Array.isArray(value) ? value.map(each) : mapValues(value, each);
  }
  if (typeof value !== 'string' || !value.includes('%')) return value;
  try {
    return resolve(value);
  } catch (error) {
    if (!(error instanceof BundlebootError) || error.file !== undefined) throw error;
    throw new BundlebootError(error.code, `Route "${entry.name}": ${error.message}`, entry.source);
  }
}

function mapValues<T, U>(map: Record<string, T>, change: (value: T, key: string) => U): Record<string, U> {
  const changed: Record<string, U> = {};
  for (const key of Object.keys(map)) setOwn(changed, key, change(map[key]!, key));
  return changed;
}
