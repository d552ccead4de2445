import type { Tag } from '../metadata.js';

/** A class, abstract or not. */
export type ServiceClass<T = unknown> = abstract new (...args: never[]) => T;

/** Service ids and their types. Add your own with `declare module 'bundleboot/kernel' { interface ServiceMap { … } }`. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface ServiceMap {}

/** A service's id, or its class. */
export type ServiceId<T = unknown> = string | ServiceClass<T>;

/** A service that has a tag. One that has the tag twice is listed twice. */
export interface TaggedService {
  id: string;
  /** The tag's `priority`, or 0. */
  priority: number;
  attributes: Tag;
  /** Where the service was defined, for a `BundlebootError`. */
  place: { package?: string; file?: string; line?: number; column?: number };
}

/** A service, as `debug:container` shows it. */
export interface ServiceDescription {
  id: string;
  class?: string;
  /** For an alias: the id that it stands for. */
  alias?: string;
  shared: boolean;
  tags: Tag[];
  /** The ids of the services that it is made with. */
  dependencies: string[];
  package?: string;
  file?: string;
  line?: number;
}
