import { didYouMean } from '../../support/errors/suggest.js';
import { invalidRoute } from './requirements.js';
import type { RouteEntry } from './route-tree.js';
import type { Route } from './route.js';

interface Alias {
  target: string;
  source: Route['source'];
}

/** Routes and aliases by name. A name that is used again replaces the earlier one and moves to the end. */
export class RouteCollection {
  /** Definitions without a path whose route is not here. It may be in the file that imports these. */
  readonly unamended: RouteEntry[] = [];
  readonly #routes = new Map<string, Route>();
  readonly #aliases = new Map<string, Alias>();

  get routes(): Route[] {
    return [...this.#routes.values()];
  }

  add(route: Route): void {
    this.#aliases.delete(route.name);
    this.#routes.delete(route.name);
    this.#routes.set(route.name, route);
  }

  get(name: string): Route | undefined {
    return this.#routes.get(name);
  }

  get names(): string[] {
    return [...this.#byName().keys(), ...this.#aliases.keys()];
  }

  /** Changes the routes of a name or an alias where they stand. False if there are none. */
  amend(name: string, change: (route: Route) => Route[]): boolean {
    let target = name;
    for (let left = this.#aliases.size; left > 0; left--) target = this.#aliases.get(target)?.target ?? target;
    const own = this.#routes.get(target);
    const found = own === undefined ? (this.#byName().get(target) ?? []) : [own];
    const changed = new Map(found.map((route) => [route, change(route)]));
    // A host for each locale splits a route.
    if (found.some((route) => changed.get(route)![0] !== route)) {
      const all = this.routes.flatMap((route) => changed.get(route) ?? route);
      this.#routes.clear();
      for (const route of all) this.#routes.set(route.name, route);
    }
    return found.length > 0;
  }

  addAlias(name: string, alias: Alias): void {
    this.#routes.delete(name);
    this.#aliases.set(name, alias);
  }

  /** Takes over the aliases of an import. A target gets the prefix only if it is in that import too. */
  addAliasesOf(imported: RouteCollection, prefix: string): void {
    if (imported.#aliases.size === 0) return;
    const named = imported.#byName();
    for (const [name, { target, source }] of imported.#aliases) {
      const isInside = named.has(target) || imported.#aliases.has(target);
      this.addAlias(prefix + name, { target: isInside ? prefix + target : target, source });
    }
  }

  /** The routes in match order, each with its aliases. If routes are missing, an alias may lead nowhere. */
  finish(isComplete: boolean): Route[] {
    const named = this.#aliases.size === 0 ? new Map<string, Route[]>() : this.#byName();
    for (const [name, { source }] of this.#aliases) {
      const chain = new Set<string>();
      let target = name;
      for (; this.#aliases.has(target); target = this.#aliases.get(target)!.target) {
        if (chain.has(target)) {
          const problem = `Aliases refer to each other in a circle: ${[...chain, target].join(' -> ')}.`;
          throw invalidRoute(name, problem, 'Point one of them at a route.', source);
        }
        chain.add(target);
      }
      if (!named.has(target) && isComplete) {
        const problem = `It is an alias of "${target}", but no route has that name.${didYouMean(target, named.keys())}`;
        throw invalidRoute(name, problem, 'Correct the name, or remove the alias.', source);
      }
      for (const route of named.get(target) ?? []) route.aliases.push(name + route.name.slice(target.length));
    }
    return this.routes;
  }

  /** The name of a localized route, without a locale, stands for all its locales. */
  #byName(): Map<string, Route[]> {
    const named = new Map<string, Route[]>();
    for (const route of this.#routes.values()) {
      const canonical = route.defaults._canonical_route;
      named.set(route.name, [route]);
      if (typeof canonical !== 'string' || this.#routes.has(canonical)) continue;
      named.set(canonical, [...(named.get(canonical) ?? []), route]);
    }
    return named;
  }
}
