export { SerializerBundle } from './serializer-bundle.js';
export { Serializer, type ObjectNormalizer } from './serializer.js';
export type { DataType, Denormalizer, Encoder, Normalizer, SerializerContext, SupportedTypes } from './types.js';
