import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { messageOf } from '../../support/errors/thrown.js';
import { isClass, type Constructor } from '../../support/modules/is-class.js';
import { pickExport, type Namespace } from '../../support/modules/pick-export.js';
import { parseController } from '../routing/parse-controller.js';
import type { Route } from '../routing/route.js';

type Callable = (...args: unknown[]) => unknown;

/** Where the modules of controllers come from. */
export interface ControllerModules {
  importModule(specifier: string, root: string): Promise<Namespace>;
  importBundleModule(bundleName: string): Promise<Namespace | undefined>;
}

/** For what only the kernel can do. `reason` ends a sentence. */
export function needsKernel({ name, source }: Route, reason: string): BundlebootError {
  return new BundlebootError('NEEDS_KERNEL', `The route "${name}" needs the kernel: ${reason}.`, {
    ...source,
    fix: 'Serve it by mounting the kernel, with kernel.middleware(), kernel.plugin() or kernel.tryHandle().',
  });
}

/** Loads the controllers that need no container. Each class is made once, with no arguments. */
export class ControllerLoader {
  readonly #modules: ControllerModules;
  readonly #isService: (id: string) => boolean;
  readonly #instances = new Map<Constructor, unknown>();

  constructor(modules: ControllerModules, isService: (id: string) => boolean) {
    this.#modules = modules;
    this.#isService = isService;
  }

  async load(route: Route): Promise<Callable> {
    try {
      return this.#bind(route, ...(await this.#find(route)));
    } catch (cause) {
      const isOurs = cause instanceof BundlebootError;
      if (isOurs && cause.code === 'NEEDS_KERNEL') throw cause;
      const problem = `The controller of the route "${route.name}" cannot be used: ${messageOf(cause)}`;
      const fix = isOurs ? undefined : 'Write ./file.js#fn, ./file.js#Class::method or BlogBundle:Post:show.';
      throw new BundlebootError('INVALID_CONTROLLER', problem, { ...route.source, fix, cause });
    }
  }

  async #find(route: Route): Promise<[holder: unknown, methods?: string[]]> {
    const written = route.defaults._controller;
    if (written == null) throw new Error('The route has none.');
    const asService = (id: string): Error => needsKernel(route, `its controller is the service "${id}"`);
    // A route loader may give a function, or a holder and a method.
    if (typeof written !== 'string') {
      const [holder, method] = Array.isArray(written) ? (written as [unknown, string]) : [written];
      if (typeof holder === 'string') throw asService(holder);
      return [holder, method === undefined ? undefined : [method]];
    }
    const named = parseController(written, this.#isService);
    if (named.kind === 'service') throw asService(named.id);
    if (named.kind === 'module') {
      const module = await this.#modules.importModule(named.specifier, route.source.root);
      return [pickExport(module, named.exportName, {}, named.specifier), named.method ? [named.method] : undefined];
    }
    const module = await this.#modules.importBundleModule(named.bundle);
    if (module === undefined) throw new Error(`No package has an active bundle ${named.bundle}.`);
    return [pickExport(module, named.exportName, {}, `The module of ${named.bundle}`), named.methods];
  }

  #bind(route: Route, value: unknown, methods?: string[]): Callable {
    if (typeof value === 'function' && !isClass(value) && methods === undefined) return value as Callable;
    const names = methods ?? ['handle'];
    const findIn = (holder: unknown, base: object): Callable | undefined =>
      names
        .map((name) => (name in base ? undefined : (Object(holder) as Record<string, unknown>)[name]))
        .find((member): member is Callable => typeof member === 'function');
    const isStatic = isClass(value) && !findIn(value.prototype, Object.prototype) && findIn(value, Function.prototype);
    const holder = isClass(value) && !isStatic ? this.#instanceOf(route, value) : value;
    const method = findIn(holder, Object.prototype);
    if (method === undefined) throw new Error(`It has no method "${names.join('" or "')}".`);
    return method.bind(holder);
  }

  #instanceOf(route: Route, Class: Constructor): unknown {
    if (Class.length > 0 || (Class as { inject?: unknown[] }).inject?.length) {
      throw needsKernel(route, `its controller's class, ${Class.name}, takes services`);
    }
    if (!this.#instances.has(Class)) this.#instances.set(Class, new Class());
    return this.#instances.get(Class);
  }
}
