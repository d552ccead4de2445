import { createHmac } from 'node:crypto';
import type { KernelRequest } from '../../../kernel/index.js';
import { RemoteEvent } from '../events/remote-event.js';
import { AbstractRequestParser } from '../parsing/abstract-request-parser.js';
import { isForm, parseJson, rawBodyOf, safeEqual } from '../parsing/read-request.js';
import { isFields, textOf } from '../values.js';

export class GithubParser extends AbstractRequestParser {
  override readonly rejectStatus = 403;

  protected doParse(request: KernelRequest, secret: string): RemoteEvent {
    const { headers } = request;
    const body = rawBodyOf(request);
    const expected = `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`;
    if (!safeEqual(headers['x-hub-signature-256'], expected)) this.reject('X-Hub-Signature-256 is missing or wrong.');

    const name = textOf(headers['x-github-event']) ?? this.reject('X-GitHub-Event is missing.');
    const id = textOf(headers['x-github-delivery']) ?? this.reject('X-GitHub-Delivery is missing.');
    // The content type is not signed, so it must not turn text inside a JSON body into the payload.
    const inForm = isForm(request) && body.toString('latin1', 0, 8) === 'payload=';
    const payload = parseJson(inForm ? new URLSearchParams(body.toString()).get('payload')! : body);
    return isFields(payload) ? new RemoteEvent(name, id, payload) : this.reject('The payload is no JSON object.');
  }
}
