import { brand, RemoteEvent } from './remote-event.js';

/** What every mail event knows, whoever sent it. */
export interface MailDetails {
  recipient: string;
  date: Date;
  messageId?: string;
  tags?: string[];
  metadata?: Record<string, unknown>;
}

/** An event about a mail that the app has sent. */
export abstract class MailerEvent extends RemoteEvent {
  static override readonly type: string = 'mailer';
  readonly recipient: string;
  readonly date: Date;
  /** The same for all events about one mail. */
  readonly messageId: string | undefined;
  readonly tags: string[];
  /** The values that the app attached to the mail. */
  readonly metadata: Record<string, unknown>;

  constructor(name: string, id: string, payload: Record<string, unknown>, details: MailDetails) {
    super(name, id, payload);
    this.recipient = details.recipient;
    this.date = details.date;
    this.messageId = details.messageId;
    this.tags = details.tags ?? [];
    this.metadata = details.metadata ?? {};
  }
}

export type DeliveryName = 'received' | 'delivered' | 'deferred' | 'bounce' | 'dropped';

/** How far a mail has come. */
export class MailerDeliveryEvent extends MailerEvent {
  static override readonly type: string = 'mailer.delivery';
  declare readonly name: DeliveryName;
  /** What the provider or the receiving server said. */
  readonly reason: string | undefined;

  constructor(
    name: DeliveryName,
    id: string,
    payload: Record<string, unknown>,
    details: MailDetails & { reason?: string },
  ) {
    super(name, id, payload, details);
    this.reason = details.reason;
  }
}

export type EngagementName = 'open' | 'click' | 'spam' | 'unsubscribe';

/** What the recipient did with a mail. */
export class MailerEngagementEvent extends MailerEvent {
  static override readonly type: string = 'mailer.engagement';
  declare readonly name: EngagementName;
  /** The link of a `click`. */
  readonly url: string | undefined;

  constructor(
    name: EngagementName,
    id: string,
    payload: Record<string, unknown>,
    details: MailDetails & { url?: string },
  ) {
    super(name, id, payload, details);
    this.url = details.url;
  }
}

[MailerEvent, MailerDeliveryEvent, MailerEngagementEvent].forEach(brand);
