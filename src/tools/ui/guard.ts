import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  // With no policy allowed, the browser itself refuses to turn a string into markup.
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
];

/** On every response, refusals included. */
export const SAFETY_HEADERS = new Map([
  ['content-security-policy', POLICY.join('; ')],
  ['referrer-policy', 'no-referrer'],
  ['x-content-type-options', 'nosniff'],
  ['cross-origin-opener-policy', 'same-origin'],
  ['cross-origin-resource-policy', 'same-origin'],
  ['cache-control', 'no-store'],
]);

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Why a request is refused, if it is. The token is the first segment of every path. */
export function refusalOf({ headers, method, url = '', socket }: IncomingMessage, token: string): string | undefined {
  // A foreign name that resolves to 127.0.0.1 still shows in Host.
  const port = socket.localPort === 80 ? '' : `:${socket.localPort}`;
  const host = headers.host?.toLowerCase();
  if (host !== `127.0.0.1${port}` && host !== `localhost${port}`) return 'This page answers only to 127.0.0.1.';
  // Browsers send Origin with every POST, and leave it out of a GET from the page itself.
  const isOwn = headers.origin === undefined ? method === 'GET' : headers.origin === `http://${host}`;
  if (!isOwn) return 'This page answers only to its own origin.';
  const given = /^\/([^/?]*)/.exec(url)?.[1] ?? '';
  if (timingSafeEqual(digest(given), digest(token))) return undefined;
  return 'Open the whole address that "bundleboot ui" printed. It changes with each start.';
}
