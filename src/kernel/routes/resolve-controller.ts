import { parseController, type Host } from '../../autoloader/host.js';
import type { Route } from '../../index.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { messageOf } from '../../support/errors/thrown.js';
import { isClass, type Constructor } from '../../support/modules/is-class.js';
import { pickExport, type Namespace } from '../../support/modules/pick-export.js';
import type { Container } from '../container/container.js';
import { methodsOf } from '../container/definition.js';
import type { Controller } from '../http/types.js';
import type { LoadedBundle } from '../lifecycle/bundles.js';

type Methods = Record<string, Controller>;

/** What a method is called on. It is made at the first request, unless only the object itself shows the method. */
interface Holder {
  label: string;
  Class?: { prototype: unknown };
  get(): unknown;
}

const FORMS = 'Write ./file.js#fn, ./file.js#Class::method, service.id::method or BlogBundle:Post:show.';

function refuse(problem: string, fix = FORMS): never {
  throw new BundlebootError('INVALID_CONTROLLER', problem, { fix });
}

function bind(holder: Holder, names: string[]): Controller {
  const findIn = (object: unknown): string | undefined =>
    names.find(
      (each) => !(each in Object.prototype) && typeof (object as Partial<Methods> | null)?.[each] === 'function',
    );
  let declarer = holder.Class?.prototype;
  if (findIn(declarer) === undefined) declarer = holder.get();
  const name = findIn(declarer);
  if (name === undefined) {
    const hint = typeof declarer === 'object' ? didYouMean(names[0]!, methodsOf(declarer)) : '';
    refuse(`${holder.label} has no method "${names.join('" or "')}".${hint}`, 'Add the method, or name another one.');
  }
  const controller = (...args: Parameters<Controller>): unknown => (holder.get() as Methods)[name]!(...args);
  // The length tells whether it takes `reply`, and so may answer from a callback.
  return Object.defineProperty(controller, 'length', { value: (declarer as Methods)[name]!.length });
}

/** Turns what a route names as its controller into a function. */
export class ControllerResolver {
  readonly #host: Host;
  readonly #container: Container;
  readonly #bundles: LoadedBundle[];
  readonly #instances = new Map<Constructor, unknown>();

  constructor(host: Host, container: Container, bundles: LoadedBundle[]) {
    this.#host = host;
    this.#container = container;
    this.#bundles = bundles;
  }

  /** By default the route's controller. Its hooks are written in the same way, and may come from another `root`. */
  async resolve(
    { name, defaults, source }: Route,
    written = defaults._controller,
    role = 'controller',
    root = source.root,
  ): Promise<Controller> {
    try {
      if (typeof written === 'string') return await this.#fromText(written, root);
      if (!Array.isArray(written)) return this.#fromValue(written, undefined);
      const [holder, method] = written as unknown[];
      if (typeof method !== 'string') refuse('A list must hold a class, a service id or an object, and a method.');
      return typeof holder === 'string' ? this.#fromService(holder, method) : this.#fromValue(holder, [method]);
    } catch (cause) {
      const label = typeof written === 'string' ? ` "${written}"` : '';
      const problem = `The ${role}${label} of the route "${name}" cannot be used: ${messageOf(cause)}`;
      const fix = cause instanceof BundlebootError ? undefined : `Correct the ${role}, or the route.`;
      throw new BundlebootError('INVALID_CONTROLLER', problem, { ...source, fix, cause });
    }
  }

  async #fromText(written: string, root: string): Promise<Controller> {
    const named = parseController(written, (id) => this.#container.has(id));
    if (named.kind === 'service') return this.#fromService(named.id, named.method);
    if (named.kind === 'bundle') {
      const Class = pickExport(
        await this.#moduleOf(named.bundle),
        named.exportName,
        {},
        `The module of ${named.bundle}`,
      );
      return this.#fromValue(Class, named.methods);
    }
    const { specifier, exportName, method } = named;
    const value = pickExport(await this.#host.importModule(specifier, root), exportName, {}, specifier);
    return this.#fromValue(value, method === undefined ? undefined : [method]);
  }

  async #moduleOf(bundle: string): Promise<Namespace> {
    const module = await this.#host.importBundleModule(bundle);
    if (module !== undefined) return module;
    const names = this.#bundles.map(({ about }) => about.name);
    if (!names.includes(bundle)) refuse(`There is no active bundle ${bundle}.${didYouMean(bundle, names)}`);
    return refuse(`${bundle} was made in code, so its module is not known.`, 'Write ./file.js#Class::method.');
  }

  #fromService(id: string | Constructor, method: string | string[] | undefined): Controller {
    const container = this.#container;
    const Class = container.classOf(id);
    if (method === undefined && Class === undefined && typeof container.get(id) === 'function')
      return container.get(id) as Controller;
    const label = typeof id === 'string' ? `The service "${id}"` : id.name;
    return bind({ label, Class, get: () => container.get(id) }, [method ?? 'handle'].flat());
  }

  #fromValue(value: unknown, methods: string[] | undefined): Controller {
    if (!isClass(value)) {
      if (typeof value === 'function' && methods === undefined) return value as Controller;
      if (Object(value) !== value) refuse('It is no function, class or object.');
      return bind({ label: 'The object', get: () => value }, methods ?? ['handle']);
    }
    const names = methods ?? ['handle'];
    const isStatic = (name: string): boolean =>
      !(name in value.prototype) && !(name in Function.prototype) && name in value;
    if (names.some(isStatic)) return bind({ label: value.name, get: () => value }, names);
    if (this.#container.has(value)) return this.#fromService(value, names);
    this.#container.checkInject(value);
    const get = (): unknown => {
      if (!this.#instances.has(value)) this.#instances.set(value, this.#container.instantiate(value));
      return this.#instances.get(value);
    };
    return bind({ label: value.name, Class: value, get }, names);
  }
}
