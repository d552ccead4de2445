import type { Parameters } from '../../autoloader/host.js';
import type { ClassGlob, Definition } from './definition.js';
import { inOrder, loadDefinition, loadGlob, type ContainerHost } from './load-modules.js';
import type { Registry } from './registry.js';
import type { ServiceClass } from './types.js';

/** Imports what definitions and globs name, and brings the classes into the registry. */
export class DefinitionLoader {
  readonly #host: ContainerHost;
  readonly #parameters: Parameters;
  readonly #registry: Registry;
  readonly #globbed = new Set<ServiceClass>();
  #unloaded: Definition[] = [];
  #globs: ClassGlob[] = [];

  constructor(host: ContainerHost, parameters: Parameters, registry: Registry) {
    [this.#host, this.#parameters, this.#registry] = [host, parameters, registry];
  }

  add(entry: Definition | ClassGlob): void {
    if ('patterns' in entry) this.#globs.push(entry);
    else this.#unloaded.push(entry);
  }

  /** Loads all that was added since the last call. */
  async load(): Promise<void> {
    // What was replaced is never imported.
    const definitions = this.#unloaded.filter((each) => this.#registry.byId.get(each.id) === each);
    const globs = this.#globs;
    [this.#unloaded, this.#globs] = [[], []];
    const found = inOrder(globs.map((glob) => loadGlob(glob, this.#host)));
    await inOrder<unknown>([...definitions.map((each) => loadDefinition(each, this.#host, this.#parameters)), found]);
    for (const definition of definitions) if (definition.module !== undefined) this.#registry.index(definition);
    for (const [index, classes] of (await found).entries()) {
      const { place, root, rank, tags, shared } = globs[index]!;
      for (const Class of classes) {
        // A class with a definition of its own would otherwise be two services, and listen to its events twice.
        if (this.#registry.hasClass(Class) && !this.#globbed.has(Class)) continue;
        this.#globbed.add(Class);
        this.#registry.add({ id: this.#registry.idFor(Class), Class, place, root, rank, tags, shared });
      }
    }
  }
}
