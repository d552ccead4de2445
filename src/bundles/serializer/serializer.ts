import { BundlebootError } from '../../index.js';
import { checkCall } from './check-call.js';
import { Denormalization } from './denormalization.js';
import { jsonEncoder, yamlEncoder } from './encoders.js';
import { Normalization } from './normalization.js';
import type { ClassType, DataType, Denormalizer, Encoder, Normalizer, SerializerContext, ValueOf } from './types.js';

/** The service `serializer.normalizer.object`: what the serializer does with an object that no normalizer takes. */
export interface ObjectNormalizer {
  normalize(value: object, format?: string, context?: SerializerContext): Record<string, unknown>;
  denormalize<T extends ClassType>(data: unknown, type: T, format?: string, context?: SerializerContext): ValueOf<T>;
}

const SERVICE_ID = Symbol.for('bundleboot.serviceId');

/** The service `serializer`: turns values into plain data or text, and back. */
export class Serializer {
  /** @internal Lets the class of another copy of Bundleboot stand for the service. */
  static readonly [SERVICE_ID] = 'serializer';
  /** @internal */
  readonly objectNormalizer: ObjectNormalizer;
  readonly #normalization: Normalization;
  readonly #denormalization: Denormalization;
  readonly #encoders = new Map([
    ['json', () => jsonEncoder],
    ['yaml', () => yamlEncoder],
    ['yml', () => yamlEncoder],
  ]);

  /** @internal Both are made on first use, since they may have the serializer injected. */
  constructor(normalizers: () => object[], encoders: Map<string, () => Encoder>) {
    const having = <T>(method: string): T[] => normalizers().filter((each) => method in each) as T[];
    this.#normalization = new Normalization(() => having<Normalizer<unknown>>('normalize'));
    this.#denormalization = new Denormalization(() => having<Denormalizer>('denormalize'));
    for (const [format, encoder] of encoders) this.#encoders.set(format, encoder);
    this.objectNormalizer = {
      normalize: (value, format, context = {}) =>
        this.#normalization.object(value, checkCall(format, context)) as never,
      denormalize: (data, type, format, context = {}) =>
        this.#denormalization.object(data, type, checkCall(format, context)) as never,
    };
  }

  /** A value as plain data: objects, lists, text, numbers, booleans and null. */
  normalize<Data = unknown>(value: unknown, format?: string, context: SerializerContext = {}): Data {
    return this.#normalization.normalize(value, checkCall(format, context)) as Data;
  }

  /** Plain data as a value of `type`. */
  denormalize<const T extends DataType>(
    data: unknown,
    type: T,
    format?: string,
    context: SerializerContext = {},
  ): ValueOf<T> {
    return this.#denormalization.denormalize(data, type, checkCall(format, context)) as never;
  }

  serialize(value: unknown, format = 'json', context: SerializerContext = {}): string {
    checkCall(format, context);
    const encoder = this.#encoderFor(format, 'encode');
    const data = this.normalize(value, format, context);
    return attempt('SERIALIZE_FAILED', `The data cannot be written as ${format}`, () => encoder.encode!(data, context));
  }

  /** Bytes are read as UTF-8. */
  deserialize<const T extends DataType>(
    input: string | Uint8Array,
    type: T,
    format = 'json',
    context: SerializerContext = {},
  ): ValueOf<T> {
    checkCall(format, context);
    const encoder = this.#encoderFor(format, 'decode');
    if (typeof input !== 'string' && !(input instanceof Uint8Array)) {
      const fix = 'For data that is parsed already, such as request.body, use denormalize().';
      throw new BundlebootError('INVALID_ARGUMENT', 'deserialize() takes text or bytes.', { fix });
    }
    const data = attempt('DESERIALIZE_FAILED', `The input is not valid ${format}`, () => {
      const text = typeof input === 'string' ? input : new TextDecoder('utf-8', { fatal: true }).decode(input);
      return encoder.decode!(text.replace(/^\uFEFF/, ''), context);
    });
    return this.denormalize(data, type, format, context);
  }

  /** A request's body as a value of `type`. Bad input is the client's fault here: its error has the status 400 or 415. */
  readBody<const T extends DataType>(
    request: { body?: unknown; headers: { 'content-type'?: string | undefined } },
    type: T,
    context: SerializerContext = {},
  ): ValueOf<T> {
    const { body, headers } = request;
    const essence = (header = ''): string => header.split(';')[0]!.trim().toLowerCase();
    const sent = essence(headers['content-type']);
    const [format] =
      [...this.#encoders].find(([, each]) => each().decode && essence(each().contentType ?? 'text/plain') === sent) ??
      [];
    const isParsed = !(body instanceof Uint8Array) && (typeof body !== 'string' || /[/+]json$/.test(sent));
    if (!isParsed && format === undefined) {
      const fix = 'Send JSON, or add a service with the tag "serializer.encoder" and that contentType.';
      const error = new BundlebootError('ENCODER_NOT_FOUND', `The serializer cannot read "${sent}".`, { fix });
      throw Object.assign(error, { statusCode: 415 });
    }
    const all = { request, ...context };
    try {
      return isParsed ? this.denormalize(body ?? null, type, format, all) : this.deserialize(body, type, format, all);
    } catch (error) {
      const isBadInput = error instanceof BundlebootError && error.code === 'DESERIALIZE_FAILED';
      throw isBadInput ? Object.assign(error, { statusCode: 400 }) : error;
    }
  }

  /** The `Content-Type` of a format, or `undefined` if nothing writes that format. */
  getContentType(format: string): string | undefined {
    const encoder = this.#encoders.get(format)?.();
    return encoder?.encode === undefined ? undefined : (encoder.contentType ?? 'text/plain; charset=utf-8');
  }

  #encoderFor(format: string, method: 'encode' | 'decode'): Encoder {
    const encoder = this.#encoders.get(format)?.();
    if (encoder?.[method] !== undefined) return encoder;
    const known = [...this.#encoders].filter(([, each]) => method in each()).map(([name]) => name);
    throw new BundlebootError('ENCODER_NOT_FOUND', `The serializer cannot ${method} the format "${String(format)}".`, {
      fix: `Use one of ${known.join(', ')}, or add a service with the tag "serializer.encoder".`,
    });
  }
}

function attempt<T>(code: 'SERIALIZE_FAILED' | 'DESERIALIZE_FAILED', problem: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    if (cause instanceof BundlebootError) throw cause;
    const reason = cause instanceof Error ? cause.message : String(cause);
    const error = new BundlebootError(code, `${problem}: ${reason}`, { fix: 'Correct the data or the format.', cause });
    throw Object.assign(error, { path: '$' });
  }
}
