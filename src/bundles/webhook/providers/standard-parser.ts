import { createHmac } from 'node:crypto';
import type { KernelRequest } from '../../../kernel/index.js';
import { RemoteEvent } from '../events/remote-event.js';
import { AbstractRequestParser } from '../parsing/abstract-request-parser.js';
import { parseJson, rawBodyOf, safeEqual } from '../parsing/read-request.js';
import { fieldsOf, textOf } from '../values.js';

const TOLERANCE_SECONDS = 300;

const base64Of = (secret: string): string => secret.trim().replace(/^whsec_/, '');

/** Standard Webhooks, with symmetric signatures. */
export class StandardParser extends AbstractRequestParser {
  override readonly rejectStatus = 403;

  override checkSecret(secret: string): string | undefined {
    if (/^[A-Za-z\d+/]{2,}={0,2}$/.test(base64Of(secret))) return undefined;
    return 'must be "whsec_" and a key in base64';
  }

  protected doParse(request: KernelRequest, secret: string): RemoteEvent<unknown> {
    const header = (name: string): string => textOf(request.headers[name]) ?? this.reject(`${name} is missing.`);
    const [id, timestamp, body] = [header('webhook-id'), header('webhook-timestamp'), rawBodyOf(request)];
    const hmac = createHmac('sha256', Buffer.from(base64Of(secret), 'base64'));
    const expected = `v1,${hmac.update(`${id}.${timestamp}.`, 'latin1').update(body).digest('base64')}`;
    const signatures = header('webhook-signature').split(' ');
    if (!signatures.some((signature) => safeEqual(signature, expected))) this.reject('webhook-signature is wrong.');
    if (!/^\d+$/.test(timestamp) || Math.abs(Date.now() / 1000 - Number(timestamp)) > TOLERANCE_SECONDS) {
      this.reject("webhook-timestamp is more than five minutes from this machine's clock.");
    }

    const payload = parseJson(body);
    if (payload === undefined) this.reject('The payload is no JSON.');
    return new RemoteEvent(textOf(fieldsOf(payload).type) ?? 'unknown', id, payload);
  }
}
