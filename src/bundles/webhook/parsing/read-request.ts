import { createHash, timingSafeEqual } from 'node:crypto';
import { BundlebootError } from '../../../index.js';
import type { KernelRequest } from '../../../kernel/index.js';

/** The body as it was sent, which is what signatures cover. It fails if something else has taken the bytes. */
export function rawBodyOf({ rawBody, headers }: KernelRequest): Buffer {
  if (rawBody !== undefined) return rawBody;
  if (!Number(headers['content-length']) && headers['transfer-encoding'] === undefined) return Buffer.alloc(0);
  throw new BundlebootError('INVALID_CONFIG', 'A webhook cannot be checked: another body parser has taken its bytes.', {
    fix: 'Mount the kernel ahead of express.json() and the like, or have that parser keep the bytes as req.rawBody.',
  });
}

/** Compares in constant time, whatever the lengths. A value that is no text equals nothing. */
export function safeEqual(given: unknown, expected: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return typeof given === 'string' && timingSafeEqual(digest(given), digest(expected));
}

/** `undefined` for what is not JSON. Bytes are UTF-8: the charset in the headers is not signed. */
export function parseJson(source: Buffer | string): unknown {
  try {
    return JSON.parse(typeof source === 'string' ? source : new TextDecoder('utf-8', { fatal: true }).decode(source));
  } catch {
    return undefined;
  }
}

export function isForm({ headers }: KernelRequest): boolean {
  return /^application\/x-www-form-urlencoded\s*(?:;|$)/i.test(headers['content-type'] ?? '');
}
