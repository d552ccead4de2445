import { BundlebootError } from '../../support/errors/bundleboot-error.js';

export function statusText(status: number): string {
  return process.getBuiltinModule('node:http').STATUS_CODES[status] ?? 'Error';
}

/** Throw it from a controller or a listener to answer with an error page of this status. */
export class HttpError extends BundlebootError {
  override readonly name: string = 'HttpError';
  readonly statusCode: number;
  /** Sent with the error page. */
  readonly headers: Record<string, string>;
  /** Whether the error page has the message outside debug too. */
  readonly expose: boolean;

  constructor(
    statusCode: number,
    message?: string,
    options: { headers?: Record<string, string>; cause?: unknown; expose?: boolean } = {},
  ) {
    super('HTTP_ERROR', message ?? statusText(statusCode), { cause: options.cause });
    this.statusCode = statusCode;
    this.headers = options.headers ?? {};
    this.expose = options.expose === true;
  }
}
