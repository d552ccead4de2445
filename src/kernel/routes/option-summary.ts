import { CALLBACKS, HOOKS, isWrittenHook } from '../../autoloader/host.js';
import type { Route } from '../../index.js';
import { isMap } from '../../support/files/json-value.js';

/** The long forms of a hook. */
export interface SpeltHook {
  hook?: unknown;
  factory?: unknown;
  arguments?: unknown;
  root?: string;
  '!import'?: string;
  '!service'?: string;
}

export const spell = (hook: unknown): SpeltHook => (isMap(hook) && isWrittenHook(hook) ? hook : { hook });

/** The keys of these options that hold functions, in calling order. */
export function hookKeysOf(options: Record<string, unknown>): string[] {
  return [...HOOKS, ...CALLBACKS].filter((key) => options[key] !== undefined);
}

export function hooksIn(options: Record<string, unknown>, key: string): unknown[] {
  return HOOKS.includes(key) ? (options[key] as unknown[]) : [options[key]];
}

/** All functions that a route's `fastify` options name as a controller is named, in calling order. */
export function listHooks({ fastify = {} }: Route): (SpeltHook & { key: string })[] {
  return hookKeysOf(fastify).flatMap((key) => hooksIn(fastify, key).map((each) => ({ ...spell(each), key })));
}

export function labelOf(controller: unknown): string {
  if (Array.isArray(controller)) return controller.map(labelOf).join('::');
  if (typeof controller === 'function') return controller.name || '(function)';
  return typeof controller === 'string' ? controller : (controller?.constructor?.name ?? '');
}

/** Such as `['onRequest: fastify::basicAuth', 'schema']`. */
export function summarizeOptions(route: Route): string[] {
  const hooks = listHooks(route).map(({ key, hook, factory, '!import': imported, '!service': service }) => {
    return `${key}: ${factory === undefined ? labelOf(hook ?? imported ?? service) : `${labelOf(factory)}(…)`}`;
  });
  return route.fastify?.schema === undefined ? hooks : [...hooks, 'schema'];
}
