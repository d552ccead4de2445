import { BundlebootError, type Place } from '../support/errors/bundleboot-error.js';
import { isMap } from '../support/files/json-value.js';

// Node.js has no `Symbol.metadata` yet, and without it tsc gives decorators no metadata. This one is what esbuild
// falls back to, so both compilers and every copy of Bundleboot agree.
(Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata');

/** A standard decorator for a class or for a public method of its instances. */
export type Decorator = (target: unknown, context: ClassDecoratorContext | ClassMethodDecoratorContext) => void;

/** What a decorator recorded. `method` is missing for a decorator on the class itself. */
export interface Annotation<T> {
  value: T;
  method?: string;
}

/** A service tag with its attributes, as in YAML: `{ name: 'app.export', priority: 10 }`. */
export interface Tag {
  name: string;
  /** Higher comes first; 0 by default. */
  priority?: number;
  /** Set by a decorator on a method. */
  method?: string;
  [attribute: string]: unknown;
}

/** One class's own values of one kind, by method; those of the class itself are under `undefined`. */
type Recorded = Map<string | undefined, unknown[]>;

const keyOf = (kind: string): symbol => Symbol.for(`bundleboot.annotations.v1.${kind}`);

function own<T>(holder: object | undefined, key: symbol): T | undefined {
  return holder && Object.hasOwn(holder, key) ? (holder as Record<symbol, T>)[key] : undefined;
}

/** A decorator that records `value` under `kind`, for `annotationsOf()` to read. */
export function annotate(kind: string, value: unknown): Decorator {
  return (_, context) => {
    if (!isMap(context) || !isMap(context.metadata)) {
      throw new BundlebootError('INVALID_ARGUMENT', "Bundleboot's decorators are standard decorators.", {
        fix: 'Use TypeScript 5.2 or later, and remove "experimentalDecorators" from tsconfig.json.',
      });
    }
    const onMethod = context.kind === 'method' && !context.static && !context.private;
    if (context.kind !== 'class' && !(onMethod && typeof context.name === 'string')) {
      throw new BundlebootError('INVALID_ARGUMENT', `This decorator cannot be used on "${String(context.name)}".`, {
        fix: 'Put it on the class, or on a public method that is not static.',
      });
    }
    const method = onMethod ? String(context.name) : undefined;
    const recorded: Recorded = own(context.metadata, keyOf(kind)) ?? new Map<string | undefined, unknown[]>();
    context.metadata[keyOf(kind)] = recorded;
    // Stacked decorators are applied from the bottom up.
    recorded.set(method, [value, ...(recorded.get(method) ?? [])]);
  };
}

/**
 * What decorators of one kind recorded on a class: the class's first, then its methods', each in written order. A
 * subclass inherits them, except where it decorates the class, or the same method, anew.
 */
export function annotationsOf<T>(Class: object, kind: string): Annotation<T>[] {
  const merged: Recorded = new Map([[undefined, []]]);
  const lineage: object[] = [];
  for (let each: unknown = Class; typeof each === 'function'; each = Object.getPrototypeOf(each)) lineage.unshift(each);
  for (const each of lineage) {
    const recorded = own<Recorded>(own(each, Symbol.metadata), keyOf(kind));
    for (const [method, values] of recorded ?? []) merged.set(method, values);
  }
  return [...merged].flatMap(([method, values]) =>
    (values as T[]).map((value) => (method === undefined ? { value } : { value, method })),
  );
}

/** Tags the service of this class. On a method, the tag's `method` is its name. In JavaScript: `static tags = [...]`. */
export function AsTagged(name: string, attributes: Record<string, unknown> = {}): Decorator {
  return annotate('tag', { ...attributes, name });
}

/** The tags of a class: its `static tags`, then those of its decorators. */
export function tagsOf(Class: object, place: Place = {}): Tag[] {
  const { tags = [], name } = Class as { tags?: unknown; name?: string };
  const decorated = annotationsOf<Tag>(Class, 'tag').map(({ value, ...member }) => ({ ...value, ...member }));
  const owner = `the class ${name}`;
  return [...readTags(tags, owner, place), ...readTags(decorated, owner, place)];
}

/** Reads a list of `name`, `{ name, ...attributes }` or `{ [name]: attributes }`. */
export function readTags(tags: unknown, owner: string, place: Place): Tag[] {
  const refuse = (problem: string): never => {
    const fix = 'Write tags as ["app.export", { name: "app.report", priority: 10 }].';
    throw new BundlebootError('INVALID_SERVICE', problem, { ...place, fix });
  };
  if (!Array.isArray(tags)) return refuse(`The tags of ${owner} are not a list.`);
  return tags.map((written: unknown) => {
    const tag = typeof written === 'string' ? { name: written } : isMap(written) ? unnest(written) : {};
    if (typeof tag.name !== 'string' || tag.name === '') return refuse(`A tag of ${owner} has no name.`);
    if (tag.priority === undefined) return tag as Tag;
    const digits = typeof tag.priority === 'string' && /^[+-]?\d+$/.test(tag.priority);
    const priority = digits ? Number(tag.priority) : tag.priority;
    if (!Number.isFinite(priority)) return refuse(`The priority of the tag "${tag.name}" of ${owner} is no number.`);
    return { ...tag, priority } as Tag;
  });
}

function unnest(tag: Record<string, unknown>): Record<string, unknown> {
  const [first, ...others] = Object.entries(tag);
  return first !== undefined && others.length === 0 && isMap(first[1]) ? { ...first[1], name: first[0] } : tag;
}
