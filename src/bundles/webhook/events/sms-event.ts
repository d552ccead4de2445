import { brand, RemoteEvent } from './remote-event.js';

/** A text message has come in or changed its status. `name` is the status, such as `delivered` or `received`. */
export class SmsEvent extends RemoteEvent {
  static override readonly type: string = 'sms';
  readonly recipient: string | undefined;
  readonly sender: string | undefined;
  /** The provider's code for why it was not delivered. */
  readonly errorCode: string | undefined;

  constructor(
    name: string,
    id: string,
    payload: Record<string, unknown>,
    details: { recipient?: string; sender?: string; errorCode?: string } = {},
  ) {
    super(name, id, payload);
    this.recipient = details.recipient;
    this.sender = details.sender;
    this.errorCode = details.errorCode;
  }
}

brand(SmsEvent);
