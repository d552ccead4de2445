import type { Tag } from '../metadata.js';
import type { Container } from './container.js';
import type { Reference } from './reference.js';

/** A value as it is, or with `container.ref(…)` in place of it or of its parts. */
export type Argument<T> = T | Reference | (T extends object ? { [Key in keyof T]: Argument<T[Key]> } : never);

/** Folders, files or globs, as paths or file URLs. */
export type Globs = string | URL | readonly (string | URL)[];

/** The options of a glob of classes. */
export interface GlobOptions {
  exclude?: Globs;
  tags?: readonly (string | Tag)[];
  /** `false` makes a new object each time. */
  shared?: boolean;
}

/** How a service is made. Values are passed as they are; `container.ref(…)` stands for a service or a parameter. */
export interface ServiceOptions<T = unknown, Args extends unknown[] = unknown[]> extends Omit<GlobOptions, 'exclude'> {
  /** For the constructor or the factory. By default what the class's `static inject` names. */
  arguments?: { readonly [Index in keyof Args]: Argument<Args[Index]> };
  properties?: Record<string, unknown>;
  calls?: readonly (readonly [method: string, arguments?: readonly unknown[]])[];
  /** Makes the service in place of `new`. A function gets `arguments`, or without them the container. */
  factory?: ((container: Container, ...args: never[]) => T) | Reference | readonly [holder: unknown, method: string];
  /** Gets the service once it is made. */
  configurator?: ((service: T) => unknown) | Reference | readonly [holder: unknown, method: string];
}

/** The options of a service that a function makes from `arguments`. */
export interface FactoryOptions<T, Args extends unknown[]> extends Omit<ServiceOptions<T, NoInfer<Args>>, 'factory'> {
  factory: (...args: Args) => T;
  arguments: NonNullable<ServiceOptions<T, NoInfer<Args>>['arguments']>;
}

/** Makes the service that stands in for `inner`. */
export type Wrap<T> = (inner: T, container: Container) => T;
