export type Constructor = new (...args: never[]) => unknown;

/** Whether a value is meant for `new`: a class, also one compiled to ES5. A plain function, such as a plugin, is not. */
export function isClass(value: unknown): value is Constructor {
  if (typeof value !== 'function') return false;
  const descriptor = Object.getOwnPropertyDescriptor(value, 'prototype');
  const prototype: unknown = descriptor?.value;
  if (typeof prototype !== 'object' || prototype === null || prototype.constructor !== value) return false;
  if (!descriptor?.writable) return true;
  const hasMembers = Reflect.ownKeys(prototype).length > 1 || Object.getPrototypeOf(prototype) !== Object.prototype;
  return hasMembers || (value.length === 0 && /^[A-Z]/.test(value.name));
}
