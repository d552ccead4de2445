import type { KernelRequest } from '../../../kernel/index.js';

/** A condition on a request. */
export interface RequestMatcher {
  matches(request: KernelRequest): boolean | Promise<boolean>;
  /** Runs at boot, to fail early. */
  prepare?(): unknown;
}

/** Holds if all its matchers do. They are asked in order, until one does not. */
export class ChainRequestMatcher implements RequestMatcher {
  readonly #matchers: readonly RequestMatcher[];

  constructor(matchers: Iterable<RequestMatcher>) {
    this.#matchers = [...matchers];
  }

  async prepare(): Promise<void> {
    for (const matcher of this.#matchers) await matcher.prepare?.();
  }

  matches(request: KernelRequest): boolean | Promise<boolean> {
    const from = (index: number): boolean | Promise<boolean> => {
      if (index === this.#matchers.length) return true;
      const result = this.#matchers[index]!.matches(request);
      return result instanceof Promise ? result.then((held) => held && from(index + 1)) : result && from(index + 1);
    };
    return from(0);
  }
}
