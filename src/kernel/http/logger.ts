import type { FastifyBaseLogger } from 'fastify';

const FORWARDED = ['fatal', 'error', 'warn', 'info', 'debug', 'trace', 'silent', 'flush', 'isLevelEnabled', 'bindings'];

type Methods = Record<string, (...values: unknown[]) => unknown>;

/** Stands for a logger that is made when it is first used. */
class LazyLogger {
  #logger: FastifyBaseLogger | undefined;
  readonly #make: () => FastifyBaseLogger;

  constructor(make: () => FastifyBaseLogger) {
    this.#make = make;
  }

  get #real(): FastifyBaseLogger {
    return (this.#logger ??= this.#make());
  }

  get level(): string {
    return this.#real.level;
  }

  set level(level: string) {
    this.#real.level = level;
  }

  child(...options: Parameters<FastifyBaseLogger['child']>): FastifyBaseLogger {
    return lazyLogger(() => this.#real.child(...options));
  }

  static {
    for (const name of FORWARDED) {
      (this.prototype as unknown as Methods)[name] = function (this: LazyLogger, ...values) {
        // The kernel prints its address itself, so Fastify's line need not load the logger.
        if (typeof values[0] === 'string' && values[0].startsWith('Server listening at ')) return undefined;
        return (this.#real as unknown as Methods)[name]!(...values);
      };
    }
  }
}

/** Loading pino is a tenth of a boot, and a child logger a like share of a request. Most of either log nothing. */
export function lazyLogger(make: () => FastifyBaseLogger): FastifyBaseLogger {
  return new LazyLogger(make) as unknown as FastifyBaseLogger;
}
