import { createHmac } from 'node:crypto';
import type { KernelRequest } from '../../../kernel/index.js';
import type { Delivery } from '../delivery/delivery.js';
import { fingerprint } from '../events/fingerprint.js';
import type { RemoteEvent, RemoteEventClass } from '../events/remote-event.js';
import { AbstractRequestParser } from '../parsing/abstract-request-parser.js';
import type { PayloadConverter } from '../parsing/payload-converter.js';
import { parseJson, rawBodyOf, safeEqual } from '../parsing/read-request.js';
import { fieldsOf, isFields, textOf } from '../values.js';

/** Mailgun's last retry comes some eight hours after the first attempt. */
const MAX_AGE_SECONDS = 9 * 3600;
const CLOCK_SKEW_SECONDS = 300;

export class MailgunParser extends AbstractRequestParser {
  static inject = ['webhook.converter.mailgun', 'webhook.delivery'];
  readonly #converter: PayloadConverter;
  readonly #delivery: Delivery;

  constructor(converter: PayloadConverter, delivery: Delivery) {
    super();
    this.#converter = converter;
    this.#delivery = delivery;
  }

  override getEventClasses(): readonly RemoteEventClass[] {
    return this.#converter.getEventClasses?.() ?? [];
  }

  protected async doParse(request: KernelRequest, secret: string): Promise<RemoteEvent> {
    const body = fieldsOf(parseJson(rawBodyOf(request)));
    const [proof, data] = [fieldsOf(body.signature), body['event-data']];
    const [timestamp = '', token] = [textOf(proof.timestamp), textOf(proof.token)];
    if (!/^\d+$/.test(timestamp) || token === undefined || !isFields(data)) {
      this.reject('The body is no JSON with a signature and event-data.');
    }
    const signed = timestamp + token;
    const expected = createHmac('sha256', secret).update(signed).digest('hex');
    // The events of a subaccount carry the primary account's signature too.
    if (![proof.signature, proof['parent-signature']].some((each) => safeEqual(each, expected))) {
      this.reject('The signature is wrong.');
    }
    const age = Date.now() / 1000 - Number(timestamp);
    if (age > MAX_AGE_SECONDS || age < -CLOCK_SKEW_SECONDS) this.reject('The timestamp is too old, or in the future.');

    // The data is not signed. A token is tied to its first data rather than used up, so that a retry passes.
    const digest = fingerprint(data);
    const seconds = MAX_AGE_SECONDS - age + CLOCK_SKEW_SECONDS;
    const first = await this.#delivery.remember(fingerprint(['mailgun', signed]), digest, seconds);
    if (first !== digest) this.reject('The token has come before, with other event-data.');
    return this.#converter.convert(data);
  }
}
