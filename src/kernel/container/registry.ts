import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { refuseMisspelt } from '../built-in-names.js';
import { tagsOf, type Tag } from '../metadata.js';
import { nameOf, type Definition } from './definition.js';
import { brandedId } from './service-id.js';
import type { ServiceClass, ServiceId, TaggedService } from './types.js';

function addTo<K, V>(index: Map<K, Set<V>>, key: K, value: V): void {
  index.set(key, (index.get(key) ?? new Set<V>()).add(value));
}

function sameTag(a: Tag, b: Tag): boolean {
  return Object.keys({ ...a, ...b }).every((key) => a[key] === b[key]);
}

/** The definitions by id, class and tag. Indexed, so that no look-up walks them all. */
export class Registry {
  readonly byId = new Map<string, Definition>();
  /** The ids of the classes that were registered as an id. */
  readonly #classIds = new Map<ServiceClass, string>();
  readonly #namesakes = new Map<string, number>();
  /** Ids stay here when their service is replaced, so that a class leads to whatever overrides it. */
  readonly #byClass = new Map<unknown, Set<string>>();
  readonly #byAncestor = new Map<unknown, Set<string>>();
  readonly #byTag = new Map<string, Set<Definition>>();
  readonly #askedTags = new Set<string>();

  add(definition: Definition): void {
    const earlier = this.byId.get(definition.id);
    if (earlier !== undefined && earlier.rank > definition.rank) return;
    for (const { name } of earlier?.tags ?? []) this.#byTag.get(name)?.delete(earlier!);
    this.byId.set(definition.id, definition);
    this.index(definition);
  }

  /** Takes in a definition's class and tags. Called again when its class has been imported. */
  index(definition: Definition): void {
    const { id, Class, given, place } = definition;
    if (Class !== undefined) {
      addTo(this.#byClass, Class, id);
      let ancestor: unknown = Class;
      while ((ancestor = Object.getPrototypeOf(ancestor))) addTo(this.#byAncestor, ancestor, id);
      const all = [...definition.tags, ...(given ? [] : tagsOf(Class, place))];
      definition.tags = all.filter((tag, index) => all.findIndex((other) => sameTag(tag, other)) === index);
    }
    for (const { name } of definition.tags) addTo(this.#byTag, name, definition);
  }

  remove(definition: Definition): void {
    this.byId.delete(definition.id);
    for (const { name } of definition.tags) this.#byTag.get(name)?.delete(definition);
    for (const index of [this.#byClass, this.#byAncestor]) for (const ids of index.values()) ids.delete(definition.id);
  }

  /** Leaves the tags and the classes that two services have in common to `other`. */
  yieldTo(definition: Definition, other: Definition): void {
    definition.tags = definition.tags.filter((tag) => !other.tags.some((each) => sameTag(tag, each)));
    for (let Class: unknown = definition.Class; Class; Class = Object.getPrototypeOf(Class)) {
      for (const index of [this.#byClass, this.#byAncestor]) {
        if (index.get(Class)?.has(other.id)) index.get(Class)!.delete(definition.id);
      }
    }
  }

  hasClass(Class: ServiceClass): boolean {
    return this.#byClass.has(Class) || this.#classIds.has(Class);
  }

  /** A class's id is its name. Two bundles may well both have a `Repository`, so a second one gets a number. */
  idFor(key: ServiceId): string {
    if (typeof key === 'string') return key;
    if (!this.#classIds.has(key)) {
      const count = (this.#namesakes.get(nameOf(key)) ?? 0) + 1;
      this.#namesakes.set(nameOf(key), count);
      this.#classIds.set(key, count === 1 ? nameOf(key) : `${nameOf(key)}~${count}`);
    }
    return this.#classIds.get(key)!;
  }

  /** The ids that a key may mean. Aliases are not followed. */
  candidates(key: ServiceId): string[] {
    if (typeof key === 'string') return this.byId.has(key) ? [key] : [];
    const id = this.#classIds.get(key);
    if (id !== undefined) return [id];
    const ids = this.#byClass.get(key) ?? this.#byAncestor.get(key);
    if (ids !== undefined) return [...ids];
    const branded = typeof key === 'function' ? brandedId(key) : undefined;
    return branded === undefined ? [] : this.candidates(branded);
  }

  /** `chain` gives those who need it, outermost first. */
  require(key: ServiceId, place: Place = {}, chain: () => string[] = () => []): Definition {
    const [id, ...others] = this.candidates(key);
    if (id !== undefined && others.length === 0) return this.byId.get(id)!;
    const name = nameOf(key);
    const path = chain().length === 0 ? '' : ` It is needed by ${[...chain(), name].join(' → ')}.`;
    if (id !== undefined) {
      const problem = `Several services are of the class ${name}: ${[id, ...others].join(', ')}.${path}`;
      const fix = `Name one by its id, or choose with container.alias(${name}, '${id}').`;
      throw new BundlebootError('SERVICE_NOT_FOUND', problem, { ...place, fix });
    }
    const problem =
      typeof key === 'function'
        ? `There is no service of the class ${name}.${path}`
        : `There is no service "${name}".${path}${didYouMean(name, this.byId.keys())}`;
    const optional = chain().length === 0 ? '' : ' A reference to it can be made optional with "@?".';
    const fix = `Define it, or switch on the bundle that has it.${optional}`;
    throw new BundlebootError('SERVICE_NOT_FOUND', problem, { ...place, fix });
  }

  /** As `require()`, and on to the definition that an alias means in the end. */
  followAliases(id: ServiceId, place?: Place): Definition {
    let definition = this.require(id, place);
    for (const seen = new Set<Definition>(); definition.alias !== undefined && !seen.has(definition);) {
      seen.add(definition);
      definition = this.require(definition.alias, place);
    }
    return definition;
  }

  /** The highest priority first, and otherwise in the order of definition. */
  findTagged(name: string): TaggedService[] {
    this.#askedTags.add(name);
    return [...(this.#byTag.get(name) ?? [])]
      .sort((a, b) => a.rank - b.rank)
      .flatMap(({ id, tags, place }) =>
        tags
          .filter((tag) => tag.name === name)
          .map((tag) => ({ id, priority: tag.priority ?? 0, attributes: { ...tag }, place })),
      )
      .sort((a, b) => b.priority - a.priority);
  }

  /** A tag that something has asked for is in use, however like a built-in one it is. */
  refuseMisspeltTags(): void {
    for (const [name, [first]] of this.#byTag) {
      if (first && !this.#askedTags.has(name)) refuseMisspelt('tag', name, `The service "${first.id}"`, first.place);
    }
  }

  /** Each id once. */
  taggedIds(name: string): string[] {
    return [...new Set(this.findTagged(name).map(({ id }) => id))];
  }
}
