/**
 * The static property by which one of Bundleboot's own classes names its service. A bundle with its own copy of
 * Bundleboot has another `Router` class, and still means the service `router`.
 */
export const SERVICE_ID = Symbol.for('bundleboot.serviceId');

/** Not inherited: a subclass may well be another service. */
export function brandedId(Class: object): string | undefined {
  return Object.getOwnPropertyDescriptor(Class, SERVICE_ID)?.value as string | undefined;
}
