import type { FastifyRequest } from 'fastify';
import { exchangeOf } from '../exchange.js';

export type Hook = (this: unknown, ...args: unknown[]) => unknown;

/** Marks the request while a hook of the app's runs, since only plugins' errors may be shown to clients. */
export function asAppHook(hook: Hook): Hook {
  const marking: Hook = function (...args) {
    const exchange = exchangeOf(args[0] as FastifyRequest);
    const done = args.pop() as (error?: unknown, payload?: unknown) => void;
    exchange.inApp = true;
    const result = hook.call(this, ...args, (error?: unknown, payload?: unknown) => {
      if (!error) exchange.inApp = false;
      done(error, payload);
    }) as PromiseLike<unknown> | undefined;
    if (typeof result?.then !== 'function') return result;
    return Promise.resolve(result).then((value) => ((exchange.inApp = false), value));
  };
  return Object.defineProperty(marking, 'name', { value: hook.name });
}
