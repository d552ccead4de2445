import { getOwn, isMap, setOwn } from '../../support/files/json-value.js';
import { isClass } from '../../support/modules/is-class.js';
import { isTree, mapTree, readReference, REPLACE } from '../config/references.js';

/** Fastify's options for a route. In a built route, each hook is a list. */
export type FastifyOptions = Record<string, unknown>;

/** In the order in which they run. */
export const HOOKS = [
  ...['onRequest', 'preParsing', 'preValidation', 'preHandler', 'preSerialization', 'onSend', 'onResponse'],
  ...['onError', 'onTimeout', 'onRequestAbort'],
];

/** The options that take one function, which is named as a hook is. */
export const CALLBACKS = [
  ...['errorHandler', 'wsHandler', 'childLoggerFactory'],
  ...['validatorCompiler', 'serializerCompiler', 'schemaErrorFormatter'],
];

const isReplacement = (value: unknown): value is { [REPLACE]: unknown } =>
  isMap(value) && Object.hasOwn(value, REPLACE);

const isMergeable = (value: unknown): value is Record<string, unknown> =>
  isMap(value) && isTree(value) && readReference(value) === undefined;

const unmarked = (value: unknown): unknown =>
  mapTree(value, (each) => (isReplacement(each) ? unmarked(each[REPLACE]) : each));

/** A hook from a file: text, a reference, `{ factory, arguments }`, or `{ hook, root }` for text from another package. */
export const isWrittenHook = (hook: unknown): boolean =>
  typeof hook === 'string' ||
  (isMap(hook) && isTree(hook) && ['!import', '!service', 'factory', 'hook'].some((key) => Object.hasOwn(hook, key)));

function listOf(hooks: unknown): unknown[] {
  if (!Array.isArray(hooks)) return hooks === null || hooks === undefined ? [] : [hooks];
  const [holder, method] = hooks as unknown[];
  const isHolder = isClass(holder) || (isMap(holder) && !isWrittenHook(holder));
  return hooks.length === 2 && isHolder && typeof method === 'string' && /^[\w$]+$/.test(method) ? [hooks] : hooks;
}

function merge(base: unknown, over: unknown, key: string): unknown {
  if (key === 'required' && Array.isArray(base) && Array.isArray(over)) return [...new Set([base, over].flat())];
  if (isReplacement(over) || !isMergeable(base) || !isMergeable(over)) return unmarked(over);
  const merged = { ...base };
  for (const [name, value] of Object.entries(over)) setOwn(merged, name, merge(getOwn(base, name), value, name));
  return merged;
}

/**
 * Maps merge and other values are replaced, but hooks and a schema's `required` only add up, so that no guard is lost
 * without `!replace`. `position` is that of the hooks of `over`.
 */
export function mergeFastifyOptions(
  base: FastifyOptions | undefined,
  over: FastifyOptions,
  position: 'first' | 'last',
): FastifyOptions {
  const merged = isReplacement(over) ? {} : { ...base };
  for (const [key, value] of Object.entries(isReplacement(over) ? (over[REPLACE] ?? {}) : over)) {
    if (value === null || value === undefined) continue;
    if (HOOKS.includes(key)) {
      const [kept, added] = [isReplacement(value) ? [] : listOf(merged[key]), listOf(unmarked(value))];
      merged[key] = position === 'first' ? [...added, ...kept] : [...kept, ...added];
    } else setOwn(merged, key, merge(CALLBACKS.includes(key) ? undefined : getOwn(merged, key), value, key));
  }
  return merged;
}

/** Makes the modules that options name resolve from `root`, whichever route they end up in. */
export function anchorFastifyOptions(options: FastifyOptions, root: string): FastifyOptions {
  const anchored = mapTree(options, (value) =>
    readReference(value) === undefined ? value : { root, ...(value as object) },
  );
  return mapTree(anchored, (value, path) => {
    const [key = '', ...below] = path.filter((each) => each !== REPLACE);
    const isHook = [...HOOKS, ...CALLBACKS].includes(key) && below.every((each) => /^\d+$/.test(each));
    if (!isHook || !isWrittenHook(value)) return value;
    return typeof value === 'string' ? { hook: value, root } : { root, ...(value as object) };
  }) as FastifyOptions;
}

export function hasHooks(options: FastifyOptions | undefined): boolean {
  return HOOKS.some((name) => listOf(options?.[name]).length > 0);
}
