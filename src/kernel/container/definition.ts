import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import type { Tag } from '../metadata.js';
import type { Reference } from './reference.js';
import type { ServiceClass, ServiceId } from './types.js';

/** Who wrote a definition. */
export interface Source {
  place: Place;
  /** The project path that its module references resolve from. */
  root: string;
  /** Of two definitions with one id, the higher rank wins. */
  rank: number;
}

/** A factory or a configurator: `holder`'s `method`, or without one `holder` itself. */
export interface Callable {
  holder?: unknown;
  /** A `module#Export` that `holder` is still to be imported from. */
  module?: string;
  method?: string;
}

/** What a decorator wraps. */
export interface Decoration {
  id: ServiceId;
  optional: boolean;
  /** The id that the wrapped service moves to. */
  inner: string;
  /** The class that `id` was defined with. Set once the decorator is in place. */
  Original?: ServiceClass;
}

/** How to make a service, whether it was written in YAML or in code. Values may hold `Reference`s. */
export interface Definition extends Source {
  id: string;
  alias?: ServiceId;
  /** A service that was made elsewhere. */
  given?: { instance: unknown };
  Class?: ServiceClass;
  /** A `module#Export` that `Class` is still to be imported from. */
  module?: string;
  /** If missing, the class's `static inject`. */
  arguments?: readonly unknown[];
  properties?: Record<string, unknown>;
  calls?: { method: string; arguments: readonly unknown[] }[];
  factory?: Callable;
  configurator?: Callable;
  tags: Tag[];
  shared: boolean;
  decorates?: Decoration;
  /** It is what a decorator wraps. */
  isInner?: true;
  /** All that its values refer to. Set once the definition is final. */
  references?: Reference[];
}

/** A glob whose exported classes are services. */
export interface ClassGlob extends Source {
  patterns: string[];
  exclude: string[];
  tags: Tag[];
  shared: boolean;
}

export function nameOf(id: ServiceId): string {
  return typeof id === 'function' ? id.name || '(anonymous class)' : String(id);
}

export function invalidService(id: string, problem: string, fix: string, place: Place): BundlebootError {
  return new BundlebootError('INVALID_SERVICE', `The service "${id}" ${problem}`, { ...place, fix });
}

export function assertKeys(id: string, map: object, known: string[], placeOf: (key: string) => Place): void {
  const key = Object.keys(map).find((each) => !known.includes(each));
  if (key === undefined) return;
  const problem = `has the unknown key "${key}".${didYouMean(key, known)}`;
  throw invalidService(id, problem, `Use only these keys here: ${known.join(', ')}.`, placeOf(key));
}

/** The names of the methods of an object, inherited ones too. */
export function methodsOf(holder: unknown): string[] {
  const names: string[] = [];
  for (let each = holder; each && each !== Object.prototype; each = Object.getPrototypeOf(each)) {
    const members = Object.entries(Object.getOwnPropertyDescriptors(each));
    names.push(...members.filter(([, { value }]) => typeof value === 'function').map(([name]) => name));
  }
  return names.filter((name) => name !== 'constructor');
}
