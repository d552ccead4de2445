import type { Readable } from 'node:stream';
import { isResponse } from './kernel-events.js';

/** For HEAD. Node.js drops the body itself, but holds the headers back until a stream has ended, which may be never. */
export function withoutStream(payload: unknown): unknown {
  const body = (isResponse(payload) ? payload.body : payload) as Partial<Readable & ReadableStream> | null | undefined;
  if (typeof body?.destroy === 'function') (body as Readable).on('error', () => {}).destroy();
  else if (typeof body?.cancel === 'function') body.cancel().catch(() => {});
  else return payload;
  return isResponse(payload) ? new Response(null, payload) : null;
}
