export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  // Fastify's `request.query` and `params` have an empty object of their own for a prototype.
  return prototype === null || prototype === Object.prototype || !('constructor' in (prototype as object));
}

/** Names a value's kind without showing it: errors get logged and sent to clients. */
export function kindOf(value: unknown): string {
  if (value === null || value === undefined) return 'null';
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object') return isPlainObject(value) ? 'an object' : `a ${value.constructor.name}`;
  return typeof value === 'string' ? 'text' : `a ${typeof value}`;
}

export function wrongShape(expected: string, data: unknown): never {
  throw new Error(`Expected ${expected} but got ${kindOf(data)}.`);
}

/** Sets a key that came from outside: `__proto__` becomes an ordinary key. */
export function put(target: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== '__proto__') target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}
