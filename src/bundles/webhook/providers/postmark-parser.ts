import type { KernelRequest } from '../../../kernel/index.js';
import type { RemoteEvent, RemoteEventClass } from '../events/remote-event.js';
import { AbstractRequestParser } from '../parsing/abstract-request-parser.js';
import type { PayloadConverter } from '../parsing/payload-converter.js';
import { parseJson, rawBodyOf, safeEqual } from '../parsing/read-request.js';
import { isFields } from '../values.js';

export class PostmarkParser extends AbstractRequestParser {
  static inject = ['webhook.converter.postmark'];
  override readonly rejectStatus = 403;
  readonly #converter: PayloadConverter;

  constructor(converter: PayloadConverter) {
    super();
    this.#converter = converter;
  }

  override checkSecret(secret: string): string | undefined {
    return /^[^:]*:./.test(secret) ? undefined : 'must be "user:password", as in the URL that Postmark has';
  }

  override getEventClasses(): readonly RemoteEventClass[] {
    return this.#converter.getEventClasses?.() ?? [];
  }

  protected doParse(request: KernelRequest, secret: string): RemoteEvent {
    const given = /^Basic +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    if (!safeEqual(given, Buffer.from(secret).toString('base64'))) this.reject('The credentials are missing or wrong.');
    const payload = parseJson(rawBodyOf(request));
    return isFields(payload) ? this.#converter.convert(payload) : this.reject('The payload is no JSON object.');
  }
}
