import { invalidService, type Decoration, type Definition } from './definition.js';
import type { Registry } from './registry.js';
import type { ServiceId } from './types.js';

/** What a decorator's arguments call the service that it wraps. */
export const INNER = '.inner';

/** `target` is an id or a class. With `?` before an id, the decorator is left out if there is no such service. */
export function readDecoration(decoratorId: string, target: ServiceId): Decoration {
  const [, question, id = target] = typeof target === 'string' ? /^@?(\??)(.*)$/s.exec(target)! : [];
  return { id, optional: question === '?', inner: decoratorId + INNER };
}

/** The decorators of a container. They are put in place last, so that each wraps the definition that has won. */
export class Decorations {
  readonly #registry: Registry;
  readonly #all: Definition[] = [];

  constructor(registry: Registry) {
    this.#registry = registry;
  }

  add(decorator: Definition, decorates: Decoration): void {
    this.#all.push(Object.assign(decorator, { decorates }));
  }

  /** Call when classes have been imported. A decorator that extends the original must not be found as a second one. */
  separate(): void {
    for (const decorator of this.#current()) {
      const { id, optional } = decorator.decorates!;
      const isOriginal = (each: string): boolean => typeof id === 'string' || !this.#registry.require(each).decorates;
      const targets = this.#registry.candidates(id).filter(isOriginal);
      if (targets.length === 0 && optional) this.#registry.remove(decorator);
      if (targets.length === 1 && targets[0] !== decorator.id)
        this.#registry.yieldTo(decorator, this.#registry.require(targets[0]!));
    }
  }

  /** The original moves to the decorator's inner id. Its own id keeps its tags and its class, and leads to the decorator. */
  apply(): void {
    for (const decorator of this.#current()) {
      const { id, place } = decorator;
      const decoration = decorator.decorates!;
      const target = this.#registry.require(decoration.id, place, () => [id]);
      if (target === decorator) {
        const fix = 'Give the decorator an id of its own. Under the id of the original, it replaces that.';
        throw invalidService(id, 'decorates itself.', fix, place);
      }
      decoration.Original = target.Class;
      this.#registry.byId.set(decoration.inner, { ...target, id: decoration.inner, tags: [], isInner: true });
      target.alias = id;
    }
  }

  /** Those that no later definition has replaced, innermost first. */
  #current(): Definition[] {
    return this.#all.filter((each) => this.#registry.byId.get(each.id) === each).sort((a, b) => a.rank - b.rank);
  }
}
