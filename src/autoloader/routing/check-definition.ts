import type { Place } from '../../support/errors/bundleboot-error.js';
import { didYouMean, nearMiss } from '../../support/errors/suggest.js';
import { getOwn, isMap } from '../../support/files/json-value.js';
import { readReference, REPLACE } from '../config/references.js';
import { HOOKS } from './fastify-options.js';
import { cleanRequirement, extractInline, invalidRoute } from './requirements.js';
import type { RouteDefinition } from './route-definition.js';

type Shape = [description: string, fits: (value: unknown) => boolean];

const isText = (value: unknown): value is string => typeof value === 'string';
const isPattern = (value: unknown): boolean => isText(value) || typeof value === 'number' || value instanceof RegExp;

const TEXT: Shape = ['text', isText];
const FLAG: Shape = ['true or false', (value) => typeof value === 'boolean'];
const MAP: Shape = ['a map', isMap];
const TEXTS: Shape = ['text or a list of texts', (value) => [value].flat().every(isText)];
const LOCALIZED: Shape = [
  'text, or a map of locales to text',
  (value) => isText(value) || (isMap(value) && Object.keys(value).length > 0 && Object.values(value).every(isText)),
];

const SHAPES: Record<keyof RouteDefinition, Shape> = {
  path: LOCALIZED,
  pattern: LOCALIZED,
  controller: ['a reference to a controller', (value) => isText(value) || Object(value) === value],
  methods: TEXTS,
  host: LOCALIZED,
  schemes: TEXTS,
  defaults: MAP,
  requirements: [
    'a map of placeholder names to regular expressions',
    (value) => isMap(value) && Object.values(value).every(isPattern),
  ],
  options: MAP,
  fastify: MAP,
  condition: TEXT,
  locale: TEXT,
  format: TEXT,
  stateless: FLAG,
  utf8: FLAG,
  resource: TEXT,
  type: TEXT,
  prefix: LOCALIZED,
  name_prefix: TEXT,
  trailing_slash_on_root: FLAG,
  exclude: TEXTS,
  alias: TEXT,
  deprecated: MAP,
};
const IMPORT_ONLY = ['type', 'prefix', 'name_prefix', 'trailing_slash_on_root', 'exclude'] as const;
/** Those that people write beside "path", as Fastify itself has them. */
const FASTIFY_OPTIONS = ['schema', 'config', 'bodyLimit', 'websocket', ...HOOKS];
/** Fastify's options that choose or answer a request. */
const ROUTING_OPTIONS = {
  url: '"path"',
  path: '"path"',
  method: '"methods"',
  handler: '"controller"',
  constraints: '"host" or "condition"',
};

/** Checks an entry from YAML or code, and returns it without its empty keys. `placeOf` locates it, or one of its keys. */
export function checkDefinition(name: string, written: unknown, placeOf: (key?: string) => Place): RouteDefinition {
  const fail = (key: string | undefined, problem: string, fix: string): never => {
    throw invalidRoute(name, problem, fix, placeOf(key));
  };
  if (!isMap(written))
    return fail(undefined, 'The definition must be a map.', 'Write "path: /example" below the name.');
  const keys: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(written)) {
    if (FASTIFY_OPTIONS.includes(key))
      fail(key, `The key "${key}" is an option of Fastify's.`, `Move it to "fastify.${key}".`);
    const [description, fits] =
      getOwn<Shape>(SHAPES, key) ??
      fail(
        key,
        `The key "${key}" is unknown.${didYouMean(key, Object.keys(SHAPES))}`,
        `Check its indentation, or use one of ${Object.keys(SHAPES).join(', ')}.`,
      );
    const isEmptyMap = Array.isArray(value) && value.length === 0 && fits({});
    if (value === null || value === undefined || isEmptyMap) continue;
    if (!fits(value)) fail(key, `"${key}" must be ${description}.`, 'Correct it; text may need quotes around it.');
    keys[key] = value;
  }
  const { pattern, ...definition } = keys as RouteDefinition;
  if (pattern !== undefined) {
    if (definition.path !== undefined) fail('pattern', 'It has both "path" and "pattern".', 'Remove "pattern".');
    definition.path = pattern;
  }
  if (definition.alias === undefined) checkRouteOrImport(definition, fail);
  else checkAlias(definition, fail);
  checkPatterns(name, definition, placeOf);
  return definition;
}

type Fail = (key: string | undefined, problem: string, fix: string) => never;

function checkAlias(definition: RouteDefinition, fail: Fail): void {
  const other = Object.keys(definition).find((key) => key !== 'alias' && key !== 'deprecated');
  if (other !== undefined) fail(other, `An alias cannot have the key "${other}".`, 'Set it on the route itself.');
  for (const key of ['package', 'version'] as const) {
    if (definition.deprecated !== undefined && (definition.deprecated[key] ?? null) === null) {
      fail('deprecated', `"deprecated" lacks "${key}".`, 'Give the package and the version that deprecated it.');
    }
  }
}

function checkRouteOrImport(definition: RouteDefinition, fail: Fail): void {
  if (definition.resource === undefined) {
    const misplaced = IMPORT_ONLY.find((key) => definition[key] !== undefined);
    if (misplaced !== undefined) {
      fail(misplaced, `"${misplaced}" is for imports, but there is no "resource".`, 'Add "resource", or remove it.');
    }
    if (Object.keys(definition).length === 0)
      fail(undefined, 'It has no "path".', 'Add "path", or "resource" for an import.');
  } else if (definition.path !== undefined) {
    fail('path', 'It has both "resource" and "path".', 'Use "prefix" to put imported routes below a path.');
  }
  if (definition.deprecated !== undefined) fail('deprecated', '"deprecated" is for aliases.', 'Remove it.');
  const fastify = definition.fastify?.[REPLACE] ?? definition.fastify ?? {};
  if (!isMap(fastify) || readReference(fastify) !== undefined) {
    fail(
      'fastify',
      '"fastify" must be a map.',
      'Put the tag on one of its keys, as in "schema: !import ./post.js#schema".',
    );
  }
  for (const [key, instead] of Object.entries(ROUTING_OPTIONS).filter(([each]) => each in fastify)) {
    fail('fastify', `"fastify.${key}" cannot be set, since the route decides that.`, `Use the route's ${instead}.`);
  }
  // Plugins may know further keys, but a misspelt hook would leave the route without its guard.
  for (const key of Object.keys(fastify).filter((each) => !HOOKS.includes(each))) {
    const meant = nearMiss(key, HOOKS);
    if (meant !== undefined)
      fail('fastify', `Fastify has no hook "${key}". Did you mean "${meant}"?`, 'Correct the name.');
  }
  for (const key of ['controller', 'stateless'] as const) {
    if (definition[key] !== undefined && definition.defaults?.[`_${key}`] !== undefined) {
      fail(key, `It has both "${key}" and "defaults._${key}".`, 'Keep one of them.');
    }
  }
}

/** Those with a parameter in them are checked once it is known. */
function checkPatterns(name: string, definition: RouteDefinition, placeOf: (key?: string) => Place): void {
  const check = (where: string, key: string, pattern: unknown): void => {
    if (isText(pattern) && !pattern.includes('%')) cleanRequirement(name, key, pattern, placeOf(where));
  };
  for (const [key, pattern] of Object.entries(definition.requirements ?? {})) check('requirements', key, pattern);
  for (const where of ['path', 'prefix', 'host'] as const) {
    const value = definition[where] ?? {};
    for (const text of isText(value) ? [value] : Object.values(value)) {
      extractInline(text, (key, pattern) => check(where, key, pattern));
    }
  }
}
