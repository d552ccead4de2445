export { WebhookBundle } from './webhook-bundle.js';
export { AsRemoteEventConsumer, type RemoteEventConsumer } from './delivery/consumers.js';

export { MailerDeliveryEvent, MailerEngagementEvent, MailerEvent, type MailDetails } from './events/mailer-events.js';
export { RemoteEvent, type RemoteEventClass } from './events/remote-event.js';
export { SmsEvent } from './events/sms-event.js';

export { AbstractRequestParser, type ParseResult } from './parsing/abstract-request-parser.js';
export type { PayloadConverter } from './parsing/payload-converter.js';
export { rawBodyOf, safeEqual } from './parsing/read-request.js';
export { RejectWebhookError } from './parsing/reject-webhook-error.js';
export { MailgunPayloadConverter } from './providers/mailgun-converter.js';
export { PostmarkPayloadConverter } from './providers/postmark-converter.js';
export { TwilioPayloadConverter } from './providers/twilio-converter.js';

export { ExpressionRequestMatcher } from './matchers/expression-matcher.js';
export { IpsRequestMatcher } from './matchers/ips-matcher.js';
export { ChainRequestMatcher, type RequestMatcher } from './matchers/request-matcher.js';
export {
  AttributesRequestMatcher,
  HostRequestMatcher,
  IsJsonRequestMatcher,
  MethodRequestMatcher,
  PathRequestMatcher,
  PortRequestMatcher,
  SchemeRequestMatcher,
} from './matchers/simple-matchers.js';
