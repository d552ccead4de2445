import type { Parameters } from '../../autoloader/host.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import type { ContainerBuilder } from '../container/container-builder.js';

type Methods = Record<string, (...args: unknown[]) => unknown>;

const ASKS_ABOUT_SERVICES = new Set(['has', 'findTagged']);

/**
 * The builder that the kernel's `configureContainer()` gets. That method runs before the bundles are built, since it may
 * load their config, yet its services must replace theirs. So its calls are tried on a draft, and made again later.
 */
export class EarlyBuilder {
  readonly builder: ContainerBuilder;
  readonly #calls: [method: string, args: unknown[]][] = [];
  #real: ContainerBuilder | undefined;

  constructor(draft: ContainerBuilder) {
    this.builder = new Proxy(draft, {
      get: (_, name): unknown => {
        const member: unknown = Reflect.get(draft, name);
        if (typeof member !== 'function' || name in Object.prototype) return member;
        return (...args: unknown[]) => this.#call(draft, String(name), args);
      },
    });
  }

  /** Config sections may use the parameters. */
  setParameters(parameters: Parameters): void {
    for (const [method, [name, value]] of this.#calls)
      if (method === 'setParameter') parameters.set(String(name), value);
  }

  replay(real: ContainerBuilder): void {
    this.#real = real;
    for (const [method, args] of this.#calls) (real as unknown as Methods)[method]!(...args);
  }

  #call(draft: ContainerBuilder, method: string, args: unknown[]): unknown {
    if (this.#real !== undefined) return (this.#real as unknown as Methods)[method]!(...args);
    if (ASKS_ABOUT_SERVICES.has(method)) {
      throw new BundlebootError(
        'INVALID_SERVICE',
        `${method}() is too early in configureContainer(): no bundle is built yet.`,
        {
          fix: 'Call it inside container.beforeCompile(() => { … }).',
        },
      );
    }
    // The service that a call is added to may be a bundle's, which the draft does not have.
    const result = method === 'addCall' ? draft : (draft as unknown as Methods)[method]!(...args);
    if (result !== draft) return result;
    this.#calls.push([method, args]);
    return this.builder;
  }
}
