import { createHash } from 'node:crypto';
import { RejectWebhookError } from '../parsing/reject-webhook-error.js';
import { isFields } from '../values.js';

/** What the queue can store, and far less than overflows the stack. */
export const MAX_DEPTH = 500;

/** Goes level by level, since the sender chooses the depth. */
function refuseDeep(value: unknown): void {
  const seen = new Set<unknown>();
  for (let level = [value], depth = 0; level.length > 0; depth++) {
    if (depth > MAX_DEPTH) throw new RejectWebhookError(400, `The event is nested more than ${MAX_DEPTH} levels deep.`);
    level = level.flatMap((each) => {
      if (typeof each !== 'object' || each === null || ArrayBuffer.isView(each) || seen.has(each)) return [];
      seen.add(each);
      return Object.values(each) as unknown[];
    });
  }
}

function canonical(_: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  if (value instanceof Map || value instanceof Set) return [...value];
  if (!isFields(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** A short digest of a value. The order of a map's keys makes no difference. */
export function fingerprint(value: unknown): string {
  refuseDeep(value);
  return createHash('sha256')
    .update(JSON.stringify([value], canonical))
    .digest()
    .toString('hex', 0, 16);
}
