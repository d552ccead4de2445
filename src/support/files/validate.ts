import type { ErrorObject } from 'ajv';
import { BundlebootError, formatProblem, type Place } from '../errors/bundleboot-error.js';
import type { ErrorCode } from '../errors/error-code.js';
import { nearMiss } from '../errors/suggest.js';
import { keysOfPointer } from './json-value.js';
import { validators } from './validators.js';

export type KeyPath = readonly (string | number)[];

interface Schema {
  title?: string;
  examples?: unknown[];
  writeOnly?: boolean;
  properties?: Record<string, Schema>;
}

export interface Subject {
  /** The code of the error, if there is one. */
  code: ErrorCode;
  /** What the whole value is called in a sentence, such as "The manifest". */
  name: string;
  /** Where a key stands. */
  locate: (path: KeyPath) => Place;
}

const TYPE_NAMES: Record<string, string> = {
  array: 'a list',
  boolean: 'true or false',
  integer: 'an integer',
  number: 'a number',
  object: 'an object',
  string: 'a string',
};

function show(value: unknown): string {
  const text = JSON.stringify(value) ?? typeof value;
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

function expectation(error: ErrorObject, schema: Schema, isRoot: boolean): string {
  if (schema.title !== undefined && !isRoot) return `must be ${schema.title}`;
  if (error.keyword === 'pattern' && error.params.pattern === '\\S') return 'must have some text';
  if (error.keyword !== 'type') return error.message ?? 'is not valid';
  const types = [error.params.type as string | string[]].flat();
  return `must be ${types.map((type) => TYPE_NAMES[type] ?? type).join(' or ')}`;
}

function explain(error: ErrorObject, path: string[], subject: Subject): { problem: string; fix: string } {
  const schema = error.parentSchema as Schema;
  const key = path.at(-1);
  const isItem = /^\d+$/.test(key ?? '') && path.length > 1;
  const what = key === undefined ? subject.name : isItem ? `An item of "${path.at(-2)}"` : `"${key}"`;
  const example = (of: Schema | undefined): string => (of?.examples ? `, as in ${show(of.examples[0])}.` : '.');
  if (error.keyword === 'required') {
    const missing = error.params.missingProperty as string;
    return { problem: `${what} has no "${missing}".`, fix: `Add "${missing}"${example(schema.properties?.[missing])}` };
  }
  if (error.keyword === 'minProperties') return { problem: `${what} is empty.`, fix: `Add an entry${example(schema)}` };
  const found = schema.writeOnly ? '' : `, not ${show(error.data)}`;
  return {
    problem: `${what} ${expectation(error, schema, key === undefined)}${found}.`,
    fix: schema.examples ? `Correct it. For example: ${show(schema.examples[0])}` : 'Correct it.',
  };
}

/**
 * Checks a value against a file in `schema/` and returns a warning for each unknown key. A near miss of a known key
 * is an error: ignoring `enviroments` would switch a dev bundle on in production.
 */
export function validate(schemaName: keyof typeof validators, value: unknown, subject: Subject): string[] {
  const validator = validators[schemaName];
  if (validator(value)) return [];
  const errors = validator.errors ?? [];
  const unknown = errors
    .filter((error) => error.keyword === 'additionalProperties')
    .map((error) => {
      const key = error.params.additionalProperty as string;
      const known = Object.keys((error.parentSchema as Schema).properties ?? {}).filter((name) => name !== '$schema');
      return { key, known, path: [...keysOfPointer(error.instancePath), key] };
    });
  for (const { key, known, path } of unknown) {
    const meant = nearMiss(key, known) ?? known.find((name) => key.length >= 3 && name.startsWith(key.toLowerCase()));
    if (meant === undefined) continue;
    throw new BundlebootError(subject.code, `Unknown key "${key}". Did you mean "${meant}"?`, {
      ...subject.locate(path),
      fix: `Rename it to "${meant}".`,
    });
  }
  const fault = errors.find((error) => error.keyword !== 'additionalProperties');
  if (fault !== undefined) {
    const { problem, fix } = explain(fault, keysOfPointer(fault.instancePath), subject);
    throw new BundlebootError(subject.code, problem, { ...subject.locate(keysOfPointer(fault.instancePath)), fix });
  }
  return unknown.slice(0, 20).map(({ key, known, path }) => {
    return formatProblem(`Unknown key "${key}" is ignored. Known here: ${known.join(', ')}.`, subject.locate(path));
  });
}
