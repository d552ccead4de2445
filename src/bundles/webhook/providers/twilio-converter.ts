import { RemoteEvent } from '../events/remote-event.js';
import { SmsEvent } from '../events/sms-event.js';
import type { PayloadConverter } from '../parsing/payload-converter.js';
import { textOf } from '../values.js';

/** Turns Twilio's fields into an `SmsEvent` if they are about a message, and else into a plain event. */
export class TwilioPayloadConverter implements PayloadConverter {
  convert(payload: Record<string, unknown>): RemoteEvent {
    const field = (...names: string[]): string | undefined => names.map((name) => textOf(payload[name])).find(Boolean);
    const id = field('MessageSid', 'SmsSid', 'CallSid', 'Sid', 'id') ?? '';
    const status = field('MessageStatus', 'SmsStatus');
    if (status !== undefined) {
      const details = { recipient: field('To'), sender: field('From'), errorCode: field('ErrorCode') };
      return new SmsEvent(status, id, payload, details);
    }
    const call = field('CallStatus');
    return new RemoteEvent(call ? `call.${call}` : (field('EventType', 'type') ?? 'unknown'), id, payload);
  }
}
