/** A value that survives `JSON.stringify` and `JSON.parse`. */
export type Json = string | number | boolean | null | Json[] | JsonMap;

export interface JsonMap {
  [key: string]: Json;
}

/** Whether a value is an object with keys, as opposed to a list, a scalar or null. */
export function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Reads a key that came from a file: `constructor` and the like are not inherited. */
export function getOwn<T>(map: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return map !== undefined && Object.hasOwn(map, key) ? map[key] : undefined;
}

/** Sets a key that came from a file: `__proto__` becomes an ordinary key. */
export function setOwn<T>(map: Record<string, T>, key: string, value: T): void {
  if (key !== '__proto__') map[key] = value;
  else Object.defineProperty(map, key, { value, enumerable: true, writable: true, configurable: true });
}

/** A value and all that it holds, at any depth, each once. */
export function valuesIn(value: unknown): unknown[] {
  const values = new Set([value]);
  for (const each of values)
    if (typeof each === 'object') for (const item of Object.values(each ?? {})) values.add(item);
  return [...values];
}

/** Compares by code unit, so that an order is the same in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The keys of a JSON pointer, such as `/bundles/a~1b`. */
export function keysOfPointer(pointer: string): string[] {
  const [, ...keys] = pointer.split('/');
  return keys.map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
}
