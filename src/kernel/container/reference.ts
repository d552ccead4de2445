import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import type { Expression } from '../expression/compile.js';
import type { ServiceId } from './types.js';

/** @internal */
export type Target =
  | { kind: 'service'; id: ServiceId; optional: boolean }
  | { kind: 'tagged'; tag: string }
  /** Text that may hold `%parameters%`. */
  | { kind: 'text'; text: string; as?: 'key' | 'expression' }
  /** A map that has `%parameters%` in a key. */
  | { kind: 'map'; entries: [key: Reference | string, value: unknown][] }
  | { kind: 'expression'; text: string; compiled?: Expression };

/** Stands for a value that the container supplies. Nothing else in an argument is ever interpreted. */
export class Reference {
  /** @internal */
  readonly target: Target;
  readonly #place: Place | undefined;

  /** @internal */
  constructor(target: Target, place?: Place) {
    this.target = target;
    this.#place = place;
  }

  /** @internal */
  get place(): Place | undefined {
    return this.#place;
  }
}

/** Reads text as YAML has it: `@id`, `@?id`, `@=expression`, `@@text` or text with parameters. */
export function readText(text: string, place?: Place): Reference | string {
  if (text.startsWith('@=')) return new Reference({ kind: 'expression', text: text.slice(2) }, place);
  if (text.startsWith('@') && !text.startsWith('@@')) {
    const optional = text.startsWith('@?');
    return new Reference({ kind: 'service', id: text.slice(optional ? 2 : 1), optional }, place);
  }
  const plain = text.replace(/^@/, '');
  return plain.includes('%') ? new Reference({ kind: 'text', text: plain }, place) : plain;
}

/** Reads an entry of `static inject`, where the `@` before an id may be left out. */
export function readInjected(entry: unknown): Reference | undefined {
  if (typeof entry === 'function') return new Reference({ kind: 'service', id: entry as never, optional: false });
  if (typeof entry !== 'string' || entry === '') return undefined;
  const [, tag] = /^!tagged_iterator\s+(\S+)$/.exec(entry) ?? [];
  if (tag !== undefined) return new Reference({ kind: 'tagged', tag });
  const read = readText(/^@|%/.test(entry) ? entry : `@${entry}`);
  return typeof read === 'string' ? new Reference({ kind: 'text', text: read }) : read;
}

/** The constructor arguments that a class asks for. */
export function injectOf(Class: object, place: Place): Reference[] {
  const { inject = [], name } = Class as { inject?: unknown; name: string };
  const refuse = (problem: string, fix: string): never => {
    throw new BundlebootError('INVALID_SERVICE', `The "static inject" of ${name} ${problem}.`, { ...place, fix });
  };
  const form = "Write static inject = ['mailer', Mailer, '?optional', '%parameter%', '!tagged_iterator name'].";
  if (!Array.isArray(inject)) return refuse('is not a list', form);
  return Array.from(inject, (entry: unknown, index) => {
    const fix = entry === undefined ? 'If it is a class, break the import cycle or use the id of its service.' : form;
    const reference = readInjected(entry) ?? refuse(`has no id or class as entry ${index + 1}`, fix);
    if (reference.target.kind !== 'expression') return reference;
    return refuse('has an expression', 'Give it in the "arguments" of the service instead.');
  });
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** The references in a value, at any depth of lists and plain objects. Values from code may refer to themselves. */
export function referencesIn(value: unknown): Reference[] {
  const values = new Set([value]);
  for (const each of values) {
    if (each instanceof Reference && each.target.kind === 'map') values.add(each.target.entries);
    if (!Array.isArray(each) && !isPlainObject(each)) continue;
    for (const { value } of Object.values(Object.getOwnPropertyDescriptors(each))) values.add(value);
  }
  return [...values].filter((each) => each instanceof Reference);
}
