import { originOf, type MergedConfig, type Parameters } from '../../autoloader/host.js';
import { BundlebootError, placeOnly } from '../../support/errors/bundleboot-error.js';
import { isMap } from '../../support/files/json-value.js';
import { isClass } from '../../support/modules/is-class.js';
import { relativeGlobs } from '../code-path.js';
import { atPlace } from './at-place.js';
import { Container } from './container.js';
import { Decorations, INNER, readDecoration } from './decorations.js';
import { assertKeys, nameOf, type ClassGlob, type Definition, type Source } from './definition.js';
import { DefinitionLoader } from './definition-loader.js';
import { inOrder, type ContainerHost } from './load-modules.js';
import { OPTION_KEYS, readDefinition, readGlob } from './read-definition.js';
import { readYamlService } from './read-yaml.js';
import { isPlainObject, readInjected, type Reference } from './reference.js';
import { Registry } from './registry.js';
import type { FactoryOptions, GlobOptions, Globs, ServiceOptions, Wrap } from './service-options.js';
import type { ServiceClass, ServiceId, ServiceMap, TaggedService } from './types.js';
import { finishDefinition } from './wiring.js';
import { YamlQueue } from './yaml-queue.js';

/** Whose code is calling the builder: a package, or without one the app. `root` is a project path. */
export interface Author {
  package?: string;
  root: string;
}

/** Collects services before the container is made. A later definition of an id replaces an earlier one. */
export class ContainerBuilder {
  readonly #host: ContainerHost;
  readonly #parameters: Parameters;
  readonly #config: MergedConfig;
  readonly #registry = new Registry();
  readonly #decorations = new Decorations(this.#registry);
  readonly #hooks: { run: (container: ContainerBuilder) => unknown; author: Author }[] = [];
  readonly #yaml: YamlQueue;
  readonly #loader: DefinitionLoader;
  readonly #standIns = new Map<string, unknown>();
  #author: Author = { root: '.' };
  #rank = 0;
  #compiled = false;

  /** @internal */
  constructor(host: ContainerHost, parameters: Parameters, config: MergedConfig) {
    [this.#host, this.#parameters, this.#config] = [host, parameters, config];
    this.#loader = new DefinitionLoader(host, parameters, this.#registry);
    this.#yaml = new YamlQueue(config);
  }

  /** Defines a service. With a class as the id, it is found by that class and by its name. */
  register<T, Args extends unknown[]>(Class: new (...args: Args) => T, options?: ServiceOptions<T, Args>): this;
  register<T, Args extends unknown[]>(
    id: ServiceId,
    Class: new (...args: Args) => T,
    options?: ServiceOptions<T, Args>,
  ): this;
  register<T>(id: ServiceId<T>, options: ServiceOptions<T> & { arguments?: undefined }): this;
  register<T, Args extends unknown[]>(id: ServiceId<T>, options: FactoryOptions<T, Args>): this;
  register<T>(id: ServiceId<T>, options: ServiceOptions<T>): this;
  register(key: ServiceId, second?: unknown, third?: unknown): this {
    const named = typeof second === 'function';
    const options = (named ? third : second) ?? {};
    if (!isMap(options) || (!named && third !== undefined)) this.#misuse('register(id, Class, options)');
    const [id, source] = [this.#idFor(key), this.#source()];
    assertKeys(id, options, OPTION_KEYS, () => source.place);
    const definition = readDefinition({ id, options, source, placeOf: () => source.place });
    definition.Class = [second, key].find((each) => typeof each === 'function') as ServiceClass | undefined;
    if (typeof options.factory === 'function') definition.arguments ??= [this.ref('service_container')];
    return this.#add(definition);
  }

  /**
   * Wraps a service, whoever defines it in the end. A class gets the original as `ref('.inner')`, by default as its only
   * argument. With `?` before the id, nothing happens if there is no such service.
   */
  decorate<Id extends keyof ServiceMap>(id: Id, wrap: Wrap<ServiceMap[Id]>): this;
  decorate<T>(id: ServiceId<T>, wrap: Wrap<T>): this;
  decorate<T, Args extends unknown[]>(
    id: ServiceId,
    Class: new (...args: Args) => T,
    options?: ServiceOptions<T, Args>,
  ): this;
  decorate(target: ServiceId, wrapper: unknown, options?: ServiceOptions): this {
    if (!isId(target) || typeof wrapper !== 'function' || (options && !isClass(wrapper))) {
      this.#misuse('decorate(id, Class, options) or decorate(id, (inner, container) => …)');
    }
    const stem = `${nameOf(readDecoration('', target).id)}.decorator`;
    let id = stem;
    for (let count = 2; this.has(id); count++) id = `${stem}~${count}`;
    if (isClass(wrapper)) this.register(id, wrapper, options as never);
    else
      this.register(id, {
        factory: wrapper as never,
        arguments: [INNER, 'service_container'].map((each) => this.ref(each)),
      });
    this.#decorations.add(this.#registry.require(id), readDecoration(id, target));
    return this;
  }

  /** Registers every class that the matching files export. The glob starts at the package's root, or the project's. */
  registerGlob(pattern: Globs, options: GlobOptions = {}): this {
    const [id, source] = [String(pattern), this.#source()];
    const [resource, exclude] = [pattern, options.exclude].map((each) =>
      relativeGlobs(each, this.#host.projectDir, source.root),
    );
    return this.#add(readGlob({ id, options: { ...options, resource, exclude }, source, placeOf: () => source.place }));
  }

  /** Adds a service that is made already. */
  set<T>(id: ServiceId<T>, instance: T): this {
    const Class = isPlainObject(instance) ? undefined : classOfObject(instance);
    return this.#add({ ...this.#source(), id: this.#idFor(id), Class, given: { instance }, tags: [], shared: true });
  }

  /** Makes `id` another name for the service `target`. */
  alias(id: ServiceId, target: ServiceId): this {
    if (!isId(target)) this.#misuse('alias(id, target)');
    return this.#add({ ...this.#source(), id: this.#idFor(id), alias: target, tags: [], shared: true });
  }

  /** In an option, stands for `'id'`, a class, `'?id'`, `'%parameter%'`, `'!tagged_iterator tag'` or `'@=expression'`. */
  ref(what: ServiceId): Reference {
    return readInjected(what) ?? this.#misuse("ref('id') or ref(Class)");
  }

  /** Has a method called on a service when it is made. */
  addCall(id: ServiceId, method: string, args: readonly unknown[] = []): this {
    const { place } = this.#source();
    const definition = this.#registry.followAliases(id, place);
    if (definition.given || !Array.isArray(args))
      this.#misuse('addCall(id, method, [arguments]), on no service from set()');
    (definition.calls ??= []).push({ method, arguments: args });
    return this;
  }

  /** Whether a service is defined so far. Ask in `beforeCompile()` to see them all. */
  has(id: ServiceId): boolean {
    return id === 'service_container' || this.#registry.candidates(id).length > 0;
  }

  /** The services that have a tag so far, the highest priority first. Ask in `beforeCompile()` to see them all. */
  findTagged(tag: string): TaggedService[] {
    return this.#registry.findTagged(tag);
  }

  getParameter<T = unknown>(name: string): T {
    return atPlace({ package: this.#author.package }, () => this.#parameters.get(name)) as T;
  }

  hasParameter(name: string): boolean {
    return this.#parameters.has(name);
  }

  /** Where the config value at this path was written, or else the nearest above it: for a `BundlebootError`. */
  placeOf(...path: (string | number)[]): TaggedService['place'] {
    return placeOnly(originOf(this.#config, path));
  }

  /** As with services, a value in the YAML of a later package or of the app wins over a bundle's. */
  setParameter(name: string, value: unknown): this {
    this.#source();
    if (!this.#yaml.willSet(name)) this.#parameters.set(name, value);
    return this;
  }

  /** Runs `hook` when all bundles and the app have defined their services: the place to wire or check tagged ones. */
  beforeCompile(hook: (container: ContainerBuilder) => unknown): this {
    this.#source();
    this.#hooks.push({ run: hook, author: this.#author });
    return this;
  }

  /** @internal For tests: `instance` takes the place of what `id` means in the end, with its tags and its aliases. */
  standIn(id: string, instance: unknown): this {
    this.#standIns.set(id, instance);
    return this;
  }

  /** @internal Says whose code calls the builder from here on. */
  setAuthor(author: Author): void {
    this.#author = author;
  }

  /** @internal Adds a package's YAML services, once. Without a name: those of the packages left, then the app's. */
  addYamlServices(packageName?: string): void {
    for (const id of this.#yaml.take(packageName)) {
      this.#add(readYamlService(this.#config, this.#parameters, id, ++this.#rank));
    }
  }

  /** @internal Imports the modules, runs the hooks and checks every reference. No service is made. */
  async compile(): Promise<Container> {
    this.addYamlServices();
    await this.#load();
    for (const { run, author } of this.#hooks) {
      this.#author = author;
      await run(this);
      await this.#load();
    }
    this.#compiled = true;
    this.#decorations.apply();
    for (const [id, instance] of this.#standIns) this.#registry.followAliases(id).given = { instance };
    await inOrder([...this.#registry.byId.values()].map(finishDefinition));
    return new Container(this.#registry, this.#parameters, (message) => this.#host.warn(message));
  }

  async #load(): Promise<void> {
    await this.#loader.load();
    this.#decorations.separate();
  }

  #add(entry: Definition | ClassGlob): this {
    if (!('patterns' in entry)) {
      if (entry.id === 'service_container') this.#misuse('another id than "service_container", which is taken');
      this.#registry.add(entry);
      if (entry.decorates) this.#decorations.add(entry, entry.decorates);
    }
    this.#loader.add(entry);
    return this;
  }

  #idFor(key: ServiceId): string {
    this.#source();
    return isId(key) ? this.#registry.idFor(key) : this.#misuse('text or a class as the id of a service');
  }

  #source(): Source {
    if (this.#compiled) this.#misuse('it in build(), configureContainer() or beforeCompile(); now it is compiled');
    return { place: { package: this.#author.package }, root: this.#author.root, rank: ++this.#rank };
  }

  #misuse(form: string): never {
    const details = { package: this.#author.package, fix: `Use ${form}.` };
    throw new BundlebootError('INVALID_SERVICE', 'The container builder was used in a wrong way.', details);
  }
}

function classOfObject(value: unknown): ServiceClass | undefined {
  return isMap(value) && typeof value.constructor === 'function' ? (value.constructor as ServiceClass) : undefined;
}

function isId(value: unknown): boolean {
  return typeof value === 'function' || (typeof value === 'string' && value !== '');
}
