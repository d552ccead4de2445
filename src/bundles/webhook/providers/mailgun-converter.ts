import {
  MailerDeliveryEvent,
  MailerEngagementEvent,
  type DeliveryName,
  type EngagementName,
} from '../events/mailer-events.js';
import { RemoteEvent } from '../events/remote-event.js';
import type { PayloadConverter } from '../parsing/payload-converter.js';
import { fieldsOf, listOf, textOf, type Fields } from '../values.js';
import { dateOf } from './date-of.js';

const DELIVERIES = new Map<unknown, DeliveryName>([
  ['accepted', 'received'],
  ['delivered', 'delivered'],
  ['rejected', 'dropped'],
]);
const ENGAGEMENTS = new Map<unknown, EngagementName>([
  ['opened', 'open'],
  ['clicked', 'click'],
  ['complained', 'spam'],
  ['unsubscribed', 'unsubscribe'],
]);

function failureOf({ severity, reason }: Fields): DeliveryName {
  if (severity === 'temporary') return 'deferred';
  // Mailgun did not try: the address is on one of its suppression lists.
  return textOf(reason)?.startsWith('suppress-') ? 'dropped' : 'bounce';
}

/** Turns Mailgun's `event-data` into a mail event, or into a plain one if its kind is unknown. */
export class MailgunPayloadConverter implements PayloadConverter {
  convert(payload: Record<string, unknown>): RemoteEvent {
    const id = textOf(payload.id) ?? '';
    const headers = fieldsOf(fieldsOf(payload.message).headers);
    const details = {
      recipient: textOf(payload.recipient) ?? textOf(headers.to) ?? '',
      date: dateOf(payload.timestamp),
      messageId: textOf(headers['message-id']),
      tags: listOf(payload.tags).flatMap((tag) => textOf(tag) ?? []),
      metadata: fieldsOf(payload['user-variables']),
    };
    const engagement = ENGAGEMENTS.get(payload.event);
    if (engagement) return new MailerEngagementEvent(engagement, id, payload, { ...details, url: textOf(payload.url) });

    const delivery = payload.event === 'failed' ? failureOf(payload) : DELIVERIES.get(payload.event);
    if (!delivery) return new RemoteEvent(textOf(payload.event) ?? 'unknown', id, payload);
    const status = fieldsOf(payload['delivery-status']);
    const reasons = [status.description, status.message, fieldsOf(payload.reject).reason, payload.reason];
    return new MailerDeliveryEvent(delivery, id, payload, { ...details, reason: reasons.map(textOf).find(Boolean) });
  }
}
