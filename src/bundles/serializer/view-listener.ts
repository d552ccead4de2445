import type { ViewEvent } from '../../kernel/index.js';
import type { Serializer } from './serializer.js';

/** Bytes and streams are answers as they are. */
function isData(result: unknown): boolean {
  if (typeof result !== 'object' || result === null) return typeof result === 'bigint';
  const { pipe, getReader } = result as Record<string, unknown>;
  return !ArrayBuffer.isView(result) && typeof pipe !== 'function' && typeof getReader !== 'function';
}

/** Sends the objects that controllers return through the serializer. */
export class ViewListener {
  readonly #serializer: Serializer;
  readonly #hasOwnJson: boolean;

  constructor(serializer: Serializer, hasOwnJson: boolean) {
    this.#serializer = serializer;
    this.#hasOwnJson = hasOwnJson;
  }

  onKernelView(event: ViewEvent): void {
    const { request, reply, result } = event;
    if (!isData(result)) return;
    const serializer = this.#serializer;
    const wanted = request.attributes._format;
    const format = typeof wanted === 'string' && serializer.getContentType(wanted) !== undefined ? wanted : 'json';
    const type = reply.getHeader('content-type');
    if (format === 'json' && !this.#hasOwnJson) {
      const data = serializer.normalize(result, format, { request });
      // Fastify writes what it can itself, so that plugins' `preSerialization` hooks still get data.
      event.result = isData(data) && type === undefined ? data : JSON.stringify(data);
    } else {
      event.result = serializer.serialize(result, format, { request });
    }
    if (type === undefined && typeof event.result === 'string') reply.type(serializer.getContentType(format) ?? '');
  }
}
