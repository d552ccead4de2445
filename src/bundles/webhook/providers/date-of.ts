/** From ISO 8601 text or seconds since 1970. An event that does not say when it happened has happened now. */
export function dateOf(value: unknown): Date {
  const date = new Date(typeof value === 'number' ? value * 1000 : typeof value === 'string' ? value : NaN);
  return Number.isNaN(date.getTime()) ? new Date() : date;
}
