/** Options of one call, passed on to every normalizer and encoder. Keys of your own are allowed. */
export interface SerializerContext {
  /** Properties that are neither written nor read, at any depth. */
  ignoredAttributes?: readonly string[];
  /** `false` makes a key that the class does not have an error. By default it is passed over. */
  allowExtraAttributes?: boolean;
  /** Spaces for each level of JSON or YAML. */
  indent?: number;
  [option: string]: unknown;
}

/** A class, or one of `String`, `Number`, `Boolean`, `BigInt` and `Object` (any plain data). */
export type ClassType = (abstract new (...args: never[]) => unknown) | BigIntConstructor;

/** What to make of data: a class, a list `[Post]`, `[Set, Post]`, `[Map, Post]` or `[Map, Number, Post]`. */
export type DataType =
  | ClassType
  | readonly [DataType]
  | readonly [SetConstructor | MapConstructor, DataType]
  | readonly [MapConstructor, DataType, DataType];

/** The values of a `DataType`. */
export type ValueOf<T> = T extends readonly [infer Item]
  ? ValueOf<Item>[]
  : T extends readonly [MapConstructor, infer Key, infer Item]
    ? Map<ValueOf<Key>, ValueOf<Item>>
    : T extends readonly [MapConstructor, infer Item]
      ? Map<string, ValueOf<Item>>
      : T extends readonly [SetConstructor, infer Item]
        ? Set<ValueOf<Item>>
        : T extends ObjectConstructor
          ? unknown
          : T extends StringConstructor | NumberConstructor | BooleanConstructor | BigIntConstructor
            ? ReturnType<T>
            : T extends abstract new (...args: never[]) => infer Instance
              ? Instance
              : never;

/**
 * For a class, `'object'` or `'*'`: `true` caches the answer of `supports…()` for each type and format, `false` asks
 * each time, and `null` never asks. The keys of a plain object are class names.
 */
export type SupportedTypes = ReadonlyMap<ClassType | string, boolean | null> | Readonly<Record<string, boolean | null>>;

/** Turns values into plain data. Tag its service `serializer.normalizer`. */
export interface Normalizer<T = never> {
  getSupportedTypes?(format: string | undefined): SupportedTypes;
  supportsNormalization?(value: unknown, format: string | undefined, context: SerializerContext): boolean;
  normalize(value: T, format: string | undefined, context: SerializerContext): unknown;
}

/** Turns plain data into values. Tag its service `serializer.normalizer`. */
export interface Denormalizer {
  getSupportedTypes?(format: string | undefined): SupportedTypes;
  supportsDenormalization?(
    data: unknown,
    type: ClassType,
    format: string | undefined,
    context: SerializerContext,
  ): boolean;
  denormalize(data: unknown, type: ClassType, format: string | undefined, context: SerializerContext): unknown;
}

/** Turns plain data into text and back. Tag its service `{ name: serializer.encoder, format: csv }`. */
export interface Encoder {
  /** Of responses in this format; plain text by default. */
  readonly contentType?: string;
  encode?(data: unknown, context: SerializerContext): string;
  decode?(text: string, context: SerializerContext): unknown;
}
