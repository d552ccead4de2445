import {
  concatTrees,
  importPlanning,
  treeFromDefinitions,
  wrapTree,
  type Host,
  type ImportKeys,
  type Localized,
  type RouteSettings,
  type RouteTree,
} from '../../autoloader/host.js';
import type { Route } from '../../index.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { path as nodePath } from '../../support/files/builtins.js';
import { isMap } from '../../support/files/json-value.js';
import { relativeResource } from '../code-path.js';
import { deriveFromSources } from '../config/derive-from-sources.js';
import type { ServiceClass } from '../container/types.js';
import type { Controller } from '../http/types.js';
import type { DecoratedRoutes } from './route-decorator.js';

/** A function, a reference as in YAML, a class with a `handle` method, or a class, service id or object and a method. */
export type ControllerReference =
  Controller | string | ServiceClass | readonly [holder: string | object, method: string];

/** The keys of an import in YAML. */
export interface ImportOptions extends ImportKeys {
  type?: string;
  exclude?: string | string[];
}

/** Adds routes in code, in match order. Relative paths start at the package's root, or in the app at the project root. */
export class RouteConfigurator {
  readonly #host: Host;
  readonly #source: Route['source'];
  readonly #decorated: DecoratedRoutes;
  readonly #steps: (() => RouteTree | Promise<RouteTree>)[] = [];

  /** @internal */
  constructor(host: Host, source: Route['source'], decorated: DecoratedRoutes) {
    this.#host = host;
    this.#source = source;
    this.#decorated = decorated;
  }

  /** Adds a route. `options` are the keys that a route has in YAML. */
  add(
    name: string,
    path: Localized,
    controller: ControllerReference,
    options: Omit<RouteSettings, 'controller'> = {},
  ): this {
    if (typeof name !== 'string' || name.startsWith('/') || isMap(controller) || !isMap(options)) {
      const fix = "Write routes.add('name', '/path', controller, { methods: 'GET' }).";
      throw new BundlebootError('INVALID_ROUTE', 'routes.add() was given other arguments than it takes.', {
        ...this.#source,
        fix,
      });
    }
    const tree = treeFromDefinitions({ [name]: { ...options, path, ...(controller && { controller }) } }, this.#source);
    this.#steps.push(() => tree);
    return this;
  }

  /** Imports a routing file, a glob, `@Bundle/path`, controller modules or a controller class. A string is the prefix. */
  import(resource: string | URL | ServiceClass, options: ImportOptions | string = {}): this {
    const { type, exclude, ...keys }: ImportOptions = typeof options === 'string' ? { prefix: options } : options;
    const name = typeof resource === 'function' ? resource.name : String(resource);
    this.#steps.push(async () => {
      const tree = await (typeof resource === 'function'
        ? this.#readClass(resource)
        : this.#read(resource, type, exclude));
      return wrapTree(tree, keys, this.#source, name);
    });
    return this;
  }

  /** @internal */
  async finish(): Promise<RouteTree> {
    const trees: RouteTree[] = [];
    for (const step of this.#steps) trees.push(await step());
    return concatTrees(trees);
  }

  #readClass(Class: ServiceClass): RouteTree {
    const tree = treeFromDefinitions(this.#decorated.read([Class]), this.#source);
    if (tree.entries.length > 0) return tree;
    const fix = 'Put @Route on its methods, or list "kernel.route" tags in its "static tags".';
    throw new BundlebootError('INVALID_ROUTE', `The class ${Class.name} has no routes.`, { ...this.#source, fix });
  }

  async #read(written: string | URL, type?: string, exclude?: string | string[]): Promise<RouteTree> {
    const { root } = this.#source;
    const resource = relativeResource(written, nodePath.resolve(this.#host.projectDir, root));
    return deriveFromSources(this.#host, ['routing', root, resource, type, exclude], async (reader, sources) => {
      const { readRoutingResource } = await importPlanning('readRouting');
      return readRoutingResource(reader, sources, resource, { dir: root, root }, type, exclude);
    });
  }
}
