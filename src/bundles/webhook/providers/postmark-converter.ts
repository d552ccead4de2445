import { MailerDeliveryEvent, MailerEngagementEvent, type EngagementName } from '../events/mailer-events.js';
import { RemoteEvent } from '../events/remote-event.js';
import type { PayloadConverter } from '../parsing/payload-converter.js';
import { fieldsOf, textOf } from '../values.js';
import { dateOf } from './date-of.js';

const ENGAGEMENTS = new Map<unknown, EngagementName>([
  ['Open', 'open'],
  ['Click', 'click'],
  ['SpamComplaint', 'spam'],
]);

/** Turns Postmark's payload into a mail event, or into a plain one if its kind is unknown. */
export class PostmarkPayloadConverter implements PayloadConverter {
  convert(payload: Record<string, unknown>): RemoteEvent {
    const { RecordType: kind } = payload;
    const messageId = textOf(payload.MessageID);
    const id = messageId ?? '';
    const details = {
      recipient: textOf(payload.Recipient) ?? textOf(payload.Email) ?? '',
      date: dateOf(payload.DeliveredAt ?? payload.BouncedAt ?? payload.ReceivedAt ?? payload.ChangedAt),
      messageId,
      tags: [textOf(payload.Tag) ?? []].flat(),
      metadata: fieldsOf(payload.Metadata),
    };
    if (kind === 'Delivery' || kind === 'Bounce') {
      const name = kind === 'Delivery' ? 'delivered' : payload.Type === 'Transient' ? 'deferred' : 'bounce';
      const reason = textOf(payload.Description) ?? textOf(payload.Details);
      return new MailerDeliveryEvent(name, id, payload, { ...details, reason });
    }
    // A subscription also changes when an address is reactivated, which is the opposite of unsubscribing.
    const unsubscribed = kind === 'SubscriptionChange' && payload.SuppressSending !== false;
    const name = unsubscribed ? 'unsubscribe' : ENGAGEMENTS.get(kind);
    if (!name) return new RemoteEvent(textOf(kind) ?? 'unknown', id, payload);
    return new MailerEngagementEvent(name, id, payload, { ...details, url: textOf(payload.OriginalLink) });
  }
}
