import { BundlebootError } from '../../index.js';
import { Chooser, whileBusy } from './chooser.js';
import type { Call } from './normalization.js';
import { SCALARS } from './scalars.js';
import { Trail, type Key } from './trail.js';
import type { ClassType, DataType, Denormalizer } from './types.js';
import { isPlainObject, wrongShape } from './values.js';

/** From plain data to values. The type always comes from the caller or from a class, never from the data. */
export class Denormalization {
  readonly #trail = new Trail('DESERIALIZE_FAILED');
  readonly #chooser: Chooser<Denormalizer>;

  constructor(load: () => Denormalizer[]) {
    this.#chooser = new Chooser(load);
  }

  denormalize(data: unknown, type: DataType, call: Call, key?: Key): unknown {
    const { format, context } = call;
    return this.#trail.visit({ key, value: data, type }, (step) => {
      if (typeof type !== 'function') return this.#collection(data, type, call);
      const ask = (each: Denormalizer): boolean =>
        each.supportsDenormalization === undefined || each.supportsDenormalization(data, type, format, context);
      const chosen = this.#chooser.choose((type.prototype as object | undefined) ?? badType(), format, step, ask);
      if (chosen !== undefined) return whileBusy(step, chosen, () => chosen.denormalize(data, type, format, context));
      if (SCALARS.has(type)) return SCALARS.get(type)!(data);
      if (type === Array) return this.#collection(data, [Object], call);
      if (type === Set || type === Map) return this.#collection(data, [type, Object], call);
      return type === Object ? this.#plain(data, call) : this.object(data, type, call);
    });
  }

  /** Sets only the fields that a new object of the class has, and those in its `static types`. */
  object(data: unknown, Class: ClassType, call: Call): unknown {
    return this.#trail.visit({ key: undefined, value: data, type: Class }, () => {
      if (!isPlainObject(data)) return wrongShape(`an object for ${Class.name}`, data);
      const { ignoredAttributes, allowExtraAttributes } = call.context;
      const target = construct(Class);
      const fields = fieldsOf(Class, target);
      for (const [key, item] of Object.entries(data)) {
        if (ignoredAttributes?.includes(key) || item === undefined) continue;
        const type = fields.get(key);
        if (type === undefined && allowExtraAttributes !== false) continue;
        this.#trail.visit({ key, value: item, type }, () => {
          if (type === undefined) throw new Error(`${Class.name} has no such field.`);
          const nullable = item === null && (target[key] ?? null) === null;
          target[key] = nullable ? null : this.denormalize(item, type, call);
        });
      }
      return target;
    });
  }

  #plain(data: unknown, call: Call): unknown {
    if (Array.isArray(data)) return this.#collection(data, [Object], call);
    if (!isPlainObject(data)) return data;
    return Object.fromEntries(
      Object.entries(data).map(([key, item]) => [key, this.denormalize(item, Object, call, key)]),
    );
  }

  #collection(data: unknown, type: readonly DataType[], call: Call): unknown {
    if (!(type instanceof Array) || type.length === 0) badType();
    const [kind, itemType] = [type.length === 1 ? Array : type[0], type.at(-1)!];
    const list = (): unknown[] => (Array.isArray(data) ? data : wrongShape('a list', data));
    if (kind === Array || kind === Set) {
      const items = Array.from(list(), (item, index) => this.denormalize(item, itemType, call, index));
      return kind === Set ? new Set(items) : items;
    }
    if (kind !== Map) badType();
    const keyType = type.length === 3 ? type[1]! : Object;
    const entry = (key: unknown, item: unknown, keyAt: Key, itemAt: Key): [unknown, unknown] => [
      this.denormalize(key, keyType, call, keyAt),
      this.denormalize(item, itemType, call, itemAt),
    ];
    if (isPlainObject(data)) return new Map(Object.entries(data).map(([key, item]) => entry(key, item, key, key)));
    if (!Array.isArray(data)) wrongShape('an object or a list of pairs', data);
    const pairs = list().map((pair, index) =>
      this.#trail.visit({ key: index, value: pair }, () =>
        Array.isArray(pair) && pair.length === 2 ? entry(pair[0], pair[1], 0, 1) : wrongShape('[key, value]', pair),
      ),
    );
    return new Map(pairs);
  }
}

function badType(): never {
  throw new BundlebootError('INVALID_ARGUMENT', 'The type to denormalize to is no class.', {
    fix: 'Give a class, [Class], [Set, Class] or [Map, Class], here and in "static types". A name is not looked up.',
  });
}

function construct(Class: ClassType): Record<string, unknown> {
  try {
    return new (Class as new () => Record<string, unknown>)();
  } catch (cause) {
    const fix = 'Give the parameters of its constructor defaults, or add a denormalizer for it.';
    throw new BundlebootError('INVALID_ARGUMENT', `${Class.name} cannot be made without arguments.`, { fix, cause });
  }
}

/** A field's type is that of `static types`, else that of its default value, else any plain data. */
function fieldsOf(Class: ClassType, fresh: Record<string, unknown>): Map<string, DataType> {
  const fields = new Map<string, DataType>();
  for (const [name, value] of Object.entries(fresh)) {
    if (typeof value === 'function') continue;
    fields.set(
      name,
      value === null || value === undefined || isPlainObject(value) ? Object : (value.constructor as ClassType),
    );
  }
  const lineage: unknown[] = [];
  for (let each: unknown = Class; each; each = Object.getPrototypeOf(each)) lineage.unshift(each);
  for (const { types } of lineage as { types?: Record<string, DataType> }[]) {
    for (const [name, type] of Object.entries(types ?? {})) fields.set(name, type ?? badType());
  }
  fields.delete('__proto__');
  if (fields.size > 0) return fields;
  throw new BundlebootError('INVALID_ARGUMENT', `A new ${Class.name} has no fields, so all data would be lost.`, {
    fix: 'List them in its "static types", or add a denormalizer for it.',
  });
}
