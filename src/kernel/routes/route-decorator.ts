import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { getOwn, isMap, setOwn } from '../../support/files/json-value.js';
import { mergeFastifyOptions, type Localized, type RouteSettings } from '../../autoloader/host.js';
import type { RouteDefinition, RouteDefinitions } from '../../index.js';
import { refuseMisspelt } from '../built-in-names.js';
import type { ServiceClass } from '../container/types.js';
import { AsTagged, tagsOf, type Decorator } from '../metadata.js';

/** The keys of a route in YAML, and a few more. */
export interface RouteOptions extends Omit<RouteSettings, 'controller'> {
  path?: Localized;
  /** By default made of the class and the method: `post_controller_show`. On a class, it goes before its routes' names. */
  name?: string;
  /** Among the routes of one import, a higher one is tried first; 0 by default. */
  priority?: number;
}

type RouteTag = Omit<RouteOptions, 'name'> & { route?: string; method?: string };

const ROUTE_TAG = 'kernel.route';

/** Routes a method. On a class, it is a prefix and gives defaults to its methods' routes. The same as the tag `kernel.route`. */
export function Route(path: Localized, options?: RouteOptions): Decorator;
export function Route(options: RouteOptions): Decorator;
export function Route(first: Localized | RouteOptions, rest?: RouteOptions): Decorator {
  // A map of paths by locale is told from options by its values.
  const isPath = !isMap(first) || (!('path' in first) && Object.values(first).some((v) => String(v).startsWith('/')));
  const { name, ...options } = isPath || rest ? { ...rest, path: first as Localized } : (first as RouteOptions);
  return AsTagged(ROUTE_TAG, { ...options, route: name });
}

function joinPaths(prefix: Localized = '', path: Localized = ''): Localized {
  if (typeof prefix === 'string' && typeof path === 'string') {
    return path === '' ? prefix || '/' : `${prefix.replace(/\/$/, '')}/${path.replace(/^\//, '')}`;
  }
  const pick = (paths: Localized, locale: string): string => {
    const text = typeof paths === 'string' ? paths : getOwn(paths, locale);
    if (text !== undefined) return text;
    const fix = 'Give the class and the method the same locales.';
    throw new BundlebootError('INVALID_ROUTE', `${JSON.stringify(paths)} lacks the locale "${locale}".`, { fix });
  };
  const locales = [prefix, path].flatMap((each) => (isMap(each) ? Object.keys(each) : []));
  return Object.fromEntries(locales.map((each) => [each, joinPaths(pick(prefix, each), pick(path, each)) as string]));
}

function combine(outer: RouteTag, inner: RouteTag): RouteTag {
  return {
    ...outer,
    ...inner,
    path: joinPaths(outer.path, inner.path),
    defaults: { ...outer.defaults, ...inner.defaults },
    requirements: { ...outer.requirements, ...inner.requirements },
    options: { ...outer.options, ...inner.options },
    fastify:
      outer.fastify && inner.fastify
        ? mergeFastifyOptions(mergeFastifyOptions(undefined, outer.fastify, 'last'), inner.fastify, 'last')
        : (outer.fastify ?? inner.fastify),
    route: inner.route === undefined ? undefined : `${outer.route ?? ''}${inner.route}`,
  };
}

function routeTagsOf(Class: ServiceClass): RouteTag[] {
  const all = tagsOf(Class);
  // A controller need not be a service, so the container may never see its tags.
  for (const { name } of all.filter((tag) => 'path' in tag)) refuseMisspelt('tag', name, `The class ${Class.name}`);
  const tags = all.flatMap(({ name, ...tag }) => (name === ROUTE_TAG ? [tag as RouteTag] : []));
  const [onClass, onMethods] = [tags.filter((tag) => !tag.method), tags.filter((tag) => tag.method)];
  if (onMethods.length > 0)
    return (onClass.length > 0 ? onClass : [{}]).flatMap((outer) => onMethods.map((tag) => combine(outer, tag)));
  return 'handle' in Class.prototype ? onClass.map((tag) => ({ ...tag, method: 'handle' })) : [];
}

/** Reads the routes of classes. It remembers the names that it made up, so that two classes of one name do not clash. */
export class DecoratedRoutes {
  readonly #namesakes = new Map<string, ServiceClass[]>();

  /** `holder` is what the methods are called on, if not a service or an object of the class. */
  read(classes: ServiceClass[], holder?: object): RouteDefinitions {
    const found = [...new Set(classes)].flatMap((Class) => routeTagsOf(Class).map((tag) => ({ Class, tag })));
    const definitions: RouteDefinitions = {};
    for (const { Class, tag } of found.sort((a, b) => (b.tag.priority ?? 0) - (a.tag.priority ?? 0))) {
      const { route, method, ...keys } = tag;
      delete keys.priority;
      const first = route ?? this.#nameFor(Class, method!);
      let name = first;
      for (let count = 2; route === undefined && Object.hasOwn(definitions, name); count++) name = `${first}_${count}`;
      setOwn<RouteDefinition>(definitions, name, { ...keys, controller: [holder ?? Class, method] });
    }
    return definitions;
  }

  #nameFor(Class: ServiceClass, method: string): string {
    const namesakes = this.#namesakes.get(Class.name) ?? [];
    if (!namesakes.includes(Class)) this.#namesakes.set(Class.name, namesakes).get(Class.name)!.push(Class);
    const number = namesakes.indexOf(Class) + 1;
    return `${Class.name}${number > 1 ? number : ''}_${method}`.replace(/(?<=[a-z\d])(?=[A-Z])/g, '_').toLowerCase();
  }
}
