import { BundlebootError } from '../../../index.js';
import { MAX_DEPTH } from '../events/fingerprint.js';
import { isFields, type Fields } from '../values.js';

/** JSON for a value. What JSON lacks becomes `{ $: kind, value }`, as does a map that has a `$` of its own. */
export function pack(value: unknown, path: string, depth = 0): unknown {
  const inner = (each: unknown, step: unknown): unknown => pack(each, `${path}.${String(step)}`, depth + 1);
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? value : { $: 'Number', value: String(value) };
  if (typeof value === 'bigint') return { $: 'BigInt', value: String(value) };
  if (value === undefined) return { $: 'undefined' };
  if (depth > MAX_DEPTH) throw unfit(`${path.slice(0, 80)}…`, 'is circular or nested too deeply');
  if (Array.isArray(value)) return Array.from(value, inner);
  if (value instanceof Date) return { $: 'Date', value: value.toJSON() };
  if (value instanceof URL) return { $: 'URL', value: value.href };
  if (Buffer.isBuffer(value)) return { $: 'Buffer', value: value.toString('base64') };
  if (value instanceof Map) return { $: 'Map', value: Array.from(value, inner) };
  if (value instanceof Set) return { $: 'Set', value: Array.from(value, inner) };
  const { constructor } = (Object.getPrototypeOf(value) ?? {}) as { constructor?: { name: string } };
  if (constructor !== undefined && constructor.name !== 'Object') throw unfit(path, `is a ${constructor.name}`);
  const entries = Object.entries(value).map(([name, each]) => [name, inner(each, name)] as const);
  return Object.hasOwn(value, '$') ? { $: 'Object', value: entries } : Object.fromEntries(entries);
}

function unfit(path: string, problem: string): BundlebootError {
  return new BundlebootError('SERIALIZE_FAILED', `${path} ${problem}, which cannot go through the queue.`, {
    fix: 'Keep to JSON values, Date, URL, Buffer, Map, Set and BigInt in the fields of an event.',
  });
}

const READERS = new Map<unknown, (value: never) => unknown>([
  ['Number', Number],
  ['BigInt', BigInt],
  ['undefined', () => undefined],
  ['Date', (text: string | null) => new Date(text ?? NaN)],
  ['URL', (text: string) => new URL(text)],
  ['Buffer', (text: string) => Buffer.from(text, 'base64')],
  ['Map', (entries: [unknown, unknown][]) => new Map(entries)],
  ['Set', (values: unknown[]) => new Set(values)],
  ['Object', (entries: [string, unknown][]): Fields => Object.fromEntries(entries)],
]);

export function unpack(stored: unknown): unknown {
  if (Array.isArray(stored)) return stored.map(unpack);
  if (!isFields(stored)) return stored;
  if (Object.hasOwn(stored, '$')) return READERS.get(stored.$)!(unpack(stored.value) as never);
  return Object.fromEntries(Object.entries(stored).map(([name, each]) => [name, unpack(each)]));
}
