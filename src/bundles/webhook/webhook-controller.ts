import { BundlebootError } from '../../index.js';
import { HttpError, type KernelRequest } from '../../kernel/index.js';
import type { Arrival, Delivery } from './delivery/delivery.js';
import type { Endpoint } from './endpoints.js';
import { fingerprint } from './events/fingerprint.js';
import { RemoteEvent } from './events/remote-event.js';
import { isRejection, RejectWebhookError } from './parsing/reject-webhook-error.js';

function arrivalsOf(key: string, events: readonly RemoteEvent<unknown>[]): Arrival[] {
  const counts = new Map<string, number>();
  return events.map((event) => {
    if (!(event instanceof RemoteEvent)) {
      throw new BundlebootError('INVALID_SERVICE', `The parser of the webhook "${key}" returned no RemoteEvent.`, {
        fix: 'Have doParse() return a RemoteEvent, a list of them, or null.',
      });
    }
    // Events that come in one request are no redeliveries of each other, however alike they are.
    const alike = fingerprint([key, event.identity()]);
    counts.set(alike, (counts.get(alike) ?? 0) + 1);
    return { key, event, fingerprint: `${alike}-${counts.get(alike)}` };
  });
}

export class WebhookController {
  static inject = ['webhook.endpoints', 'webhook.delivery'];
  readonly #endpoints: ReadonlyMap<string, Endpoint>;
  readonly #delivery: Delivery;

  constructor(endpoints: ReadonlyMap<string, Endpoint>, delivery: Delivery) {
    this.#endpoints = endpoints;
    this.#delivery = delivery;
  }

  async handle(request: KernelRequest): Promise<Response> {
    const { key = '' } = request.params;
    const endpoint = this.#endpoints.get(key);
    if (endpoint === undefined) throw new HttpError(404);
    const { parser, secrets, clients } = endpoint;
    try {
      if (clients?.matches(request) === false) {
        throw new RejectWebhookError(parser.rejectStatus, `${request.ip} is not among the "ips".`);
      }
      await this.#delivery.deliver(arrivalsOf(key, await parser.parse(request, secrets)));
    } catch (error) {
      // With a wrong secret, this line is the only sign that events are being turned away.
      if (isRejection(error)) request.log.warn(`The webhook "${key}" refused a request: ${error.message}`);
      throw error;
    }
    return parser.createSuccessfulResponse?.(request) ?? new Response(null, { status: 200 });
  }
}
