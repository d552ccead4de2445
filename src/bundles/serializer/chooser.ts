import type { Step } from './trail.js';
import type { Normalizer, SupportedTypes } from './types.js';

type Member = Pick<Normalizer, 'getSupportedTypes'>;

interface Candidate<T> {
  normalizer: T;
  cacheable: boolean;
  answer?: boolean;
}

/** The types that are not `'object'`. */
const NATIVE = new Set<unknown>(
  [Array, String, Number, Boolean, BigInt, Symbol, Function].map((each) => each.prototype),
);

/** Picks the normalizer for a type, and remembers what `getSupportedTypes()` allows it to. */
export class Chooser<T extends Member> {
  readonly #load: () => T[];
  #normalizers: T[] | undefined;
  readonly #byFormat = new Map<string | undefined, WeakMap<object, Candidate<T>[]>>();

  /** `load` is called on first use, so that a normalizer may have the serializer injected. */
  constructor(load: () => T[]) {
    this.#load = load;
  }

  /** The first normalizer that supports the type of this prototype and is not at work on `step` already. */
  choose(prototype: object, format: string | undefined, step: Step, ask: (normalizer: T) => boolean): T | undefined {
    for (const candidate of this.#candidates(prototype, format)) {
      if (step.busy?.includes(candidate.normalizer)) continue;
      const answer = candidate.answer ?? Boolean(ask(candidate.normalizer));
      if (candidate.cacheable) candidate.answer = answer;
      if (answer) return candidate.normalizer;
    }
    return undefined;
  }

  mayChoose(prototype: object, format: string | undefined): boolean {
    return this.#candidates(prototype, format).length > 0;
  }

  #candidates(prototype: object, format: string | undefined): Candidate<T>[] {
    let byType = this.#byFormat.get(format);
    if (byType === undefined) this.#byFormat.set(format, (byType = new WeakMap()));
    let candidates = byType.get(prototype);
    if (candidates === undefined) {
      candidates = (this.#normalizers ??= this.#load()).flatMap((normalizer) => {
        const cacheable = ruleFor(prototype, normalizer.getSupportedTypes?.(format) ?? { '*': false });
        return cacheable === null ? [] : [{ normalizer, cacheable }];
      });
      byType.set(prototype, candidates);
    }
    return candidates;
  }
}

/** Marks a normalizer as at work on a step while `work` runs. */
export function whileBusy<R>(step: Step, normalizer: object, work: () => R): R {
  (step.busy ??= []).push(normalizer);
  try {
    const result = work();
    if (!(result instanceof Promise)) return result;
    result.catch(() => {});
    throw new Error(`${normalizer.constructor.name} returned a promise, but normalizers are synchronous.`);
  } finally {
    step.busy.pop();
  }
}

/** The nearest class decides, then `'object'`, then `'*'`. */
function ruleFor(prototype: object, supported: SupportedTypes): boolean | null {
  const rules = new Map<unknown, boolean | null>(
    Symbol.iterator in supported ? (supported as Map<unknown, boolean | null>) : Object.entries(supported),
  );
  const keys: unknown[] = [];
  for (let each: unknown = prototype; each; each = Object.getPrototypeOf(each)) {
    const Class: unknown = Object.getOwnPropertyDescriptor(each, 'constructor')?.value;
    // `{ [Post]: true }` has the source of the class as its key.
    if (typeof Class === 'function' && (Class !== Object || each === prototype)) {
      keys.push(Class, String(Class), Class.name);
    }
  }
  keys.push(...(NATIVE.has(prototype) ? ['*'] : ['object', '*']));
  return rules.get(keys.find((key) => rules.has(key))) ?? null;
}
