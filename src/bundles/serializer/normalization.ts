import { Chooser, whileBusy } from './chooser.js';
import { Trail, type Key } from './trail.js';
import type { Normalizer, SerializerContext } from './types.js';
import { isPlainObject, kindOf, put } from './values.js';

export interface Call {
  format: string | undefined;
  context: SerializerContext;
}

type Descend = (value: unknown, key: Key) => unknown;

/** From values to plain data. */
export class Normalization {
  readonly #trail = new Trail('SERIALIZE_FAILED');
  readonly #chooser: Chooser<Normalizer<unknown>>;

  constructor(load: () => Normalizer<unknown>[]) {
    this.#chooser = new Chooser(load);
  }

  normalize(value: unknown, call: Call, key?: Key): unknown {
    if (value === null || value === undefined) return null;
    const { format, context } = call;
    const prototype = (Object.getPrototypeOf(value) as object | null) ?? Object.prototype;
    if (isScalar(value) && !this.#chooser.mayChoose(prototype, format)) return value;
    return this.#trail.visit({ key, value }, (step) => {
      const ask = (each: Normalizer<unknown>): boolean =>
        each.supportsNormalization === undefined || each.supportsNormalization(value, format, context);
      const normalizer = this.#chooser.choose(prototype, format, step, ask);
      if (normalizer === undefined) return this.#builtIn(value, call);
      return whileBusy(step, normalizer, () => {
        const result = normalizer.normalize(value, format, context);
        if (result instanceof Promise) return result;
        return result === value ? this.normalize(value, call) : this.#finish(result, call);
      });
    });
  }

  /** What the object normalizer does: `toJSON()` if there is one, else the properties. */
  object(value: object, call: Call): unknown {
    return this.#trail.visit({ key: undefined, value }, () => {
      const { toJSON } = value as { toJSON?: unknown };
      const shown: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value;
      if (shown !== value) return this.normalize(shown, call);
      return properties(value, call.context.ignoredAttributes, (item, key) => this.normalize(item, call, key));
    });
  }

  #builtIn(value: unknown, call: Call): unknown {
    if (typeof value === 'bigint') return String(value);
    if (isOpaque(value) || value instanceof Promise || value instanceof WeakMap || value instanceof WeakSet) {
      throw new Error(`There is no way to normalize ${kindOf(value)}.`);
    }
    if (typeof value !== 'object' || value === null) return value;
    const descend: Descend = (item, key) => this.normalize(item, call, key);
    if (value instanceof Date) {
      if (Number.isNaN(value.getTime())) throw new Error('The date is invalid.');
      return value.toISOString();
    }
    if (value instanceof String || value instanceof Number || value instanceof Boolean) return value.valueOf();
    if (typeof (value as { toJSON?: unknown }).toJSON === 'function') return this.object(value, call);
    if (Array.isArray(value) || value instanceof Set) return Array.from(value as Iterable<unknown>, descend);
    if (!(value instanceof Map)) return this.object(value, call);
    const entries = [...(value as Map<unknown, unknown>)];
    // An object would turn other keys into text, and could merge them.
    if (entries.some(([key]) => typeof key !== 'string')) return entries.map(descend);
    return Object.fromEntries(entries.map(([key, item]) => [key, descend(item, key as string)]));
  }

  /** A normalizer's result may still hold dates or objects. Its plain parts are final, and offered to no normalizer. */
  #finish(result: unknown, call: Call, key?: Key): unknown {
    if (isScalar(result)) return result;
    if (!Array.isArray(result) && !isPlainObject(result)) return this.normalize(result, call, key);
    const descend: Descend = (item, itemKey) => this.#finish(item, call, itemKey);
    return this.#trail.visit({ key, value: result }, () =>
      Array.isArray(result) ? Array.from(result, descend) : properties(result, undefined, descend),
    );
  }
}

function isScalar(value: unknown): boolean {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
}

function isOpaque(value: unknown): boolean {
  return typeof value === 'function' || typeof value === 'symbol';
}

/** The same properties as `JSON.stringify` takes, so switching the serializer on reveals no more than before. */
function properties(value: object, ignored: readonly string[] | undefined, descend: Descend): Record<string, unknown> {
  const data: Record<string, unknown> = {};
  for (const key of Object.keys(value)) {
    const item = ignored?.includes(key) ? undefined : (value as Record<string, unknown>)[key];
    if (item !== undefined && !isOpaque(item)) put(data, key, descend(item, key));
  }
  return data;
}
