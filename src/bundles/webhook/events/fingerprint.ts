import { createHash } from 'node:crypto';
import { isFields } from '../values.js';

function canonical(_: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  if (value instanceof Map || value instanceof Set) return [...value];
  if (!isFields(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** A short digest of a value. The order of a map's keys makes no difference. */
export function fingerprint(value: unknown): string {
  return createHash('sha256')
    .update(JSON.stringify([value], canonical))
    .digest()
    .toString('hex', 0, 16);
}
