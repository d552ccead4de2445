import type { MergedConfig } from '../../autoloader/host.js';
import { keysByPackage } from './read-yaml.js';

/** A package's name, or `undefined` for the app. */
type Owner = string | undefined;

/** Whose YAML has yet to take its turn in the container. What comes later wins. */
export class YamlQueue {
  readonly #services: Map<Owner, string[]>;
  readonly #parameterOwners = new Map<string, Owner>();
  readonly #taken = new Set<Owner>();

  constructor(config: MergedConfig) {
    this.#services = keysByPackage(config, 'services');
    for (const [owner, names] of keysByPackage(config, 'parameters')) {
      for (const name of names) this.#parameterOwners.set(name, owner);
    }
  }

  /** The ids of a package's services, once. Without a name: those of the packages left, then the app's. */
  take(packageName?: string): string[] {
    const everyPackage = (): Owner[] => [...this.#services.keys(), ...this.#parameterOwners.values()].filter(Boolean);
    return (packageName === undefined ? [...everyPackage(), undefined] : [packageName]).flatMap((owner) => {
      if (this.#taken.has(owner)) return [];
      this.#taken.add(owner);
      return this.#services.get(owner) ?? [];
    });
  }

  /** Whether YAML that is still to come sets this parameter. */
  willSet(name: string): boolean {
    return this.#parameterOwners.has(name) && !this.#taken.has(this.#parameterOwners.get(name));
  }
}
