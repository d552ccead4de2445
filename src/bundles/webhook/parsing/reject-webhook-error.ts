import { BundlebootError } from '../../../index.js';

/** Thrown by a parser to refuse a request with this status. The message is logged, so keep secrets out of it. */
export class RejectWebhookError extends BundlebootError {
  override readonly name: string = 'RejectWebhookError';
  readonly statusCode: number;

  constructor(statusCode = 406, message = 'The request is refused.', options: { cause?: unknown } = {}) {
    super('WEBHOOK_REJECTED', message, options);
    this.statusCode = statusCode;
  }
}

export function isRejection(thrown: unknown): thrown is RejectWebhookError {
  return thrown instanceof BundlebootError && thrown.code === 'WEBHOOK_REJECTED';
}
