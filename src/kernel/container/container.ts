import type { Parameters } from '../../autoloader/host.js';
import { BundlebootError, formatProblem, type Place } from '../../support/errors/bundleboot-error.js';
import { messageOf } from '../../support/errors/thrown.js';
import { compareText } from '../../support/files/json-value.js';
import { checkGraph, circularService, needsFirst, type Need } from './check-graph.js';
import { nameOf, type Definition } from './definition.js';
import { makeService } from './make-service.js';
import { injectOf } from './reference.js';
import type { Registry } from './registry.js';
import { SERVICE_ID } from './service-id.js';
import type { ServiceClass, ServiceDescription, ServiceId, ServiceMap, TaggedService } from './types.js';
import { Wiring } from './wiring.js';

/** How many services may wait for each other on the call stack. */
const MAX_NESTING = 200;

/** The services of a booted kernel. Each is made when it is first asked for. */
export class Container {
  /** @internal */
  static readonly [SERVICE_ID] = 'service_container';
  readonly #registry: Registry;
  readonly #parameters: Parameters;
  readonly #warn: (message: string) => void;
  readonly #wiring: Wiring;
  readonly #instances = new Map<ServiceId, unknown>();
  /** The ids being made, outermost first. */
  readonly #making = new Set<string>();

  /** @internal Fails on a missing or circular reference. */
  constructor(registry: Registry, parameters: Parameters, warn: (message: string) => void) {
    this.#registry = registry;
    this.#parameters = parameters;
    this.#warn = warn;
    this.#wiring = new Wiring(registry, parameters, this.get.bind(this));
    const source = { place: {}, root: '.', rank: Infinity, tags: [], shared: true };
    registry.add({ ...source, id: 'service_container', Class: Container, given: { instance: this } });
    parameters.expect(() =>
      this.definitions().flatMap(({ references = [], place }) =>
        references.flatMap(({ target }) => (target.kind === 'text' ? { value: target.text, place } : [])),
      ),
    );
    checkGraph(registry, (definition) => this.#needsOf(definition));
    registry.refuseMisspeltTags();
  }

  /** The service of this id, or the one service of this class. */
  get<Id extends keyof ServiceMap>(id: Id): ServiceMap[Id];
  get<T = unknown>(id: ServiceId<T>): T;
  get(key: ServiceId): unknown {
    const known = this.#instances.get(key);
    if (known !== undefined) return known;
    const definition = this.#definitionOf(key);
    const { id, place, given, shared } = definition;
    let service = given ? given.instance : this.#instances.get(id);
    if (service === undefined && !given) {
      // The check at boot cannot see what a factory or a computed `service(…)` asks for.
      if (this.#making.has(id)) throw circularService([...this.#making, id], place);
      this.#making.add(id);
      try {
        if (this.#making.size === MAX_NESTING) this.#makeNeeds(definition);
        service = makeService(definition, this.#wiring.within(definition), (cause) => {
          this.#warn(formatProblem(`An async call on the service "${id}" failed: ${messageOf(cause)}`, place));
        });
      } catch (cause) {
        throw failure(`the service ${[...this.#making].join(' → ')}`, cause, place);
      } finally {
        this.#making.delete(id);
      }
    }
    if (shared) this.#instances.set(id, service).set(key, service);
    return service;
  }

  has(id: ServiceId): boolean {
    return this.#registry.candidates(id).length > 0;
  }

  getParameter<T = unknown>(name: string): T {
    return this.#parameters.get(name) as T;
  }

  hasParameter(name: string): boolean {
    return this.#parameters.has(name);
  }

  /** The services that have a tag, the highest priority first. None is made. */
  findTagged(tag: string): TaggedService[] {
    return this.#registry.findTagged(tag);
  }

  /** A service's class, without making it. That of a factory's service is known only if the definition gives it. */
  classOf(id: ServiceId): ServiceClass | undefined {
    return this.#definitionOf(id).Class;
  }

  /** Whether a service has this method. It is made only if its class does not tell. */
  hasMethod(id: ServiceId, method: string): boolean {
    const has = (holder: unknown): boolean =>
      typeof (holder as Record<string, unknown> | null)?.[method] === 'function';
    return has(this.classOf(id)?.prototype) || has(this.get(id));
  }

  /** Makes a new object of a class that need not be a service, with what its `static inject` names. */
  instantiate<T>(Class: new (...args: never[]) => T, place: Place = {}): T {
    this.checkInject(Class, place);
    const args = injectOf(Class, place).map((reference) => this.#wiring.fill(reference, place));
    try {
      return new Class(...(args as never[]));
    } catch (cause) {
      throw failure(nameOf(Class), cause, place);
    }
  }

  /** @internal Fails if the `static inject` of a class names something that does not exist. Nothing is made. */
  checkInject(Class: ServiceClass, place: Place = {}): void {
    for (const { id } of this.#wiring.needs(injectOf(Class, place), place)) {
      this.#registry.require(id, place, () => [nameOf(Class)]);
    }
  }

  /** Every service, sorted by id. Arguments are left out, as they may hold secrets. */
  describe(): ServiceDescription[] {
    const idOf = (key: ServiceId): string => this.#registry.require(key).id;
    return [...this.#registry.byId.values()]
      .sort((a, b) => compareText(a.id, b.id))
      .map((definition) => {
        const { id, Class, alias, shared, tags, place } = definition;
        const dependencies = [...new Set(this.#needsOf(definition).map((need) => idOf(need.id)))];
        const kind = { class: Class && nameOf(Class), alias: alias && idOf(alias) };
        return { id, ...kind, shared, tags, dependencies, package: place.package, file: place.file, line: place.line };
      });
  }

  /** @internal In the order of definition. */
  definitions(): Definition[] {
    return [...this.#registry.byId.values()].sort((a, b) => a.rank - b.rank);
  }

  /** Makes the rest of a very long chain from its far end. */
  #makeNeeds(definition: Definition): void {
    const needsOf = (each: Definition): Need[] => (this.#instances.has(each.id) ? [] : this.#needsOf(each));
    for (const { id, shared, alias } of needsFirst(this.#registry, [definition], needsOf).slice(0, -1)) {
      if (shared && alias === undefined) this.get(id);
    }
  }

  #definitionOf(key: ServiceId): Definition {
    let definition = this.#registry.require(key, {}, () => [...this.#making]);
    while (definition.alias !== undefined) definition = this.#registry.require(definition.alias);
    return definition;
  }

  #needsOf(definition: Definition): Need[] {
    const { alias, references = [], place } = definition;
    return alias === undefined ? this.#wiring.within(definition).needs(references, place) : [{ id: alias, place }];
  }
}

function failure(subject: string, cause: unknown, place: Place): BundlebootError {
  if (cause instanceof BundlebootError) return cause;
  const fix = 'Check its constructor or factory, and the arguments that it gets.';
  return new BundlebootError('SERVICE_FAILED', `Making ${subject} failed: ${messageOf(cause)}`, {
    ...place,
    fix,
    cause,
  });
}
