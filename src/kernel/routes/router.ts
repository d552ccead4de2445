import { RouteTable, type Assets, type RouterBase } from '../../autoloader/host.js';
import { SERVICE_ID } from '../container/service-id.js';

/** The app's routes: matches requests to them, and generates URLs from their names. */
export class Router extends RouteTable {
  /** @internal */
  static readonly [SERVICE_ID] = 'router';
  readonly #base: RouterBase;
  readonly #assets: Assets;

  /** @internal */
  constructor(base: RouterBase, assets: Assets) {
    super(base);
    this.#base = base;
    this.#assets = assets;
  }

  /** The URL of `@BlogBundle/blog.css`, a file in that bundle's `Resources/public/`. It changes with the content. */
  asset(name: string): string {
    return this.#base.prefix() + this.#assets.urlOf(name);
  }
}
