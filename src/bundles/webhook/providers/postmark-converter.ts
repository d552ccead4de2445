import {
  MailerDeliveryEvent,
  MailerEngagementEvent,
  type DeliveryName,
  type EngagementName,
} from '../events/mailer-events.js';
import { RemoteEvent } from '../events/remote-event.js';
import type { PayloadConverter } from '../parsing/payload-converter.js';
import { fieldsOf, textOf, type Fields } from '../values.js';
import { dateOf } from './date-of.js';

// Record types, types of bounce and reasons for a suppression. A word that is more than one of these means the same in each.
const DELIVERIES = new Map<string, DeliveryName>([
  ['Delivery', 'delivered'],
  ['HardBounce', 'bounce'],
  ['BadEmailAddress', 'bounce'],
  ['Transient', 'deferred'],
  ['SoftBounce', 'deferred'],
  ['DnsError', 'deferred'],
  ['Blocked', 'dropped'],
  ['DMARCPolicy', 'dropped'],
  ['SpamNotification', 'dropped'],
  ['VirusNotification', 'dropped'],
  ['ManuallyDeactivated', 'dropped'],
  ['Unconfirmed', 'dropped'],
  ['SMTPApiError', 'dropped'],
  ['TemplateRenderingFailed', 'dropped'],
]);
const ENGAGEMENTS = new Map<string, EngagementName>([
  ['Open', 'open'],
  ['Click', 'click'],
  ['SpamComplaint', 'spam'],
  ['Unsubscribe', 'unsubscribe'],
  ['ManualSuppression', 'unsubscribe'],
]);

/** Postmark's most exact word for what happened. It files automatic replies and the like under `Bounce` too. */
function kindOf({ RecordType, Type, SuppressSending, SuppressionReason }: Fields): string {
  if (RecordType === 'Bounce') return textOf(Type) ?? RecordType;
  // A subscription also changes when an address is reactivated, which is the opposite of unsubscribing.
  const isSuppression = RecordType === 'SubscriptionChange' && SuppressSending !== false;
  return isSuppression ? (textOf(SuppressionReason) ?? 'ManualSuppression') : (textOf(RecordType) ?? 'unknown');
}

/** Turns Postmark's payload into a mail event, or into a plain one if it is of another kind. */
export class PostmarkPayloadConverter implements PayloadConverter {
  convert(payload: Record<string, unknown>): RemoteEvent {
    const kind = kindOf(payload);
    const messageId = textOf(payload.MessageID);
    const id = messageId ?? '';
    const details = {
      recipient: textOf(payload.Recipient) ?? textOf(payload.Email) ?? '',
      date: dateOf(payload.DeliveredAt ?? payload.BouncedAt ?? payload.ReceivedAt ?? payload.ChangedAt),
      messageId,
      tags: [textOf(payload.Tag) ?? []].flat(),
      metadata: fieldsOf(payload.Metadata),
    };
    const delivery = DELIVERIES.get(kind);
    if (delivery) {
      const reason = [payload.Description, payload.Details, payload.SuppressionReason].map(textOf).find(Boolean);
      return new MailerDeliveryEvent(delivery, id, payload, { ...details, reason });
    }
    const engagement = ENGAGEMENTS.get(kind);
    if (!engagement) return new RemoteEvent(kind, id, payload);
    return new MailerEngagementEvent(engagement, id, payload, { ...details, url: textOf(payload.OriginalLink) });
  }
}
