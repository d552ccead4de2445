import { wrongShape } from './values.js';

const ISO_DATE = /^((?:\d{4}|[+-]\d{6})-\d\d-\d\d)(?:[Tt ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)([Zz]|[+-]\d\d:?\d\d)?)?$/;

/** `new Date()` alone would take "1", move 30 February into March, and read a time with no offset as local. */
function readDate(data: unknown): Date {
  const [, day, time = '00:00', zone = 'Z'] = (typeof data === 'string' && ISO_DATE.exec(data)) || [];
  const date = new Date(`${day}T${time}${zone.toUpperCase()}`);
  const exists = day !== undefined && new Date(`${day}T00:00Z`).toJSON()?.startsWith(day);
  return exists && !Number.isNaN(date.getTime()) ? date : wrongShape('a date such as "2024-05-17T09:30:00Z"', data);
}

function readBigInt(data: unknown): bigint {
  // Longer numbers take time that grows faster than their length.
  const valid = typeof data === 'string' ? /^-?\d{1,10000}$/.test(data) : Number.isSafeInteger(data);
  return valid ? BigInt(data as string | number) : wrongShape('a whole number, as text if it is large,', data);
}

/** The built-in types that are made from one scalar. */
export const SCALARS = new Map<unknown, (data: unknown) => unknown>([
  [String, (data) => (typeof data === 'string' ? data : wrongShape('text', data))],
  [Number, (data) => (typeof data === 'number' ? data : wrongShape('a number', data))],
  [Boolean, (data) => (typeof data === 'boolean' ? data : wrongShape('true or false', data))],
  [BigInt, readBigInt],
  [Date, readDate],
  [
    URL,
    (data) => (typeof data === 'string' && URL.canParse(data) ? new URL(data) : wrongShape('an absolute URL', data)),
  ],
]);
