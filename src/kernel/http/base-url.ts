import type { AsyncLocalStorage } from 'node:async_hooks';
import { keepOnHost, type RouterBase } from '../../autoloader/host.js';

/** Where the kernel is served. The path of `kernel.base_url` wins over the prefix that a host app mounts it under. */
export class BaseUrl implements RouterBase {
  readonly origin: string | undefined;
  /** For URLs that are generated outside a request. */
  mountedAt = '';
  readonly #path: string;
  #current: AsyncLocalStorage<string> | undefined;

  constructor(configured: string | undefined) {
    const url = configured === undefined ? undefined : new URL(configured);
    this.origin = url?.origin;
    this.#path = url?.pathname.replace(/\/+$/, '') ?? '';
  }

  prefix(): string {
    return this.#path || (this.#current?.getStore() ?? this.mountedAt);
  }

  /** A prefix belongs to a request: a kernel can be mounted twice, or under a placeholder that the client fills. */
  under(prefix: string, serve: () => void): void {
    if (prefix === this.mountedAt && this.#current === undefined) return serve();
    this.#current ??= new (process.getBuiltinModule('node:async_hooks').AsyncLocalStorage)<string>();
    const escaped = prefix.replace(/["'<>]/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);
    this.#current.run(keepOnHost(escaped.replace(/\/+$/, '')), serve);
  }
}
