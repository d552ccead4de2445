import type { Place } from '../../support/errors/bundleboot-error.js';
import { isMap } from '../../support/files/json-value.js';
import { readTags } from '../metadata.js';
import {
  assertKeys,
  invalidService,
  type Callable,
  type ClassGlob,
  type Definition,
  type Source,
} from './definition.js';
import { readInjected, Reference } from './reference.js';

export const OPTION_KEYS = ['arguments', 'properties', 'calls', 'factory', 'configurator', 'tags', 'shared'];

/** One service's options, from YAML or from code. In either, what is to be looked up is a `Reference` already. */
export interface Written {
  id: string;
  options: Record<string, unknown>;
  source: Source;
  placeOf: (key: string) => Place;
}

/** Checks the shape of the options that YAML and code have in common. */
export function readDefinition(written: Written): Definition {
  const { id, options, source } = written;
  const { arguments: args, properties, calls } = withoutNulls(options);
  if (args !== undefined && !Array.isArray(args)) refuse(written, 'arguments', 'a list');
  if (properties !== undefined && (!isMap(properties) || properties instanceof Reference)) {
    refuse(written, 'properties', 'a map of names and values');
  }
  if (Object.hasOwn(properties ?? {}, '__proto__')) refuse(written, 'properties', 'a map without "__proto__"');
  if (calls !== undefined && !Array.isArray(calls)) refuse(written, 'calls', CALLS);
  return {
    ...source,
    ...readTagsAndShared(written),
    id,
    arguments: args as unknown[] | undefined,
    properties,
    calls: calls?.map((call: unknown) => readCall(call) ?? refuse(written, 'calls', CALLS)),
    factory: readCallable(written, 'factory'),
    configurator: readCallable(written, 'configurator'),
  };
}

export function readGlob(written: Written): ClassGlob {
  assertKeys(written.id, written.options, ['resource', 'exclude', 'tags', 'shared'], written.placeOf);
  const globs = (key: string): string[] => {
    const list = [written.options[key] ?? []].flat();
    const valid = list.every((each) => typeof each === 'string' && each !== '');
    return valid ? (list as string[]) : refuse(written, key, 'a glob or a list of globs');
  };
  return { ...written.source, ...readTagsAndShared(written), patterns: globs('resource'), exclude: globs('exclude') };
}

const CALLS = 'a list of [method, [arguments]]';

export function refuse({ id, placeOf }: Written, key: string, shape: string): never {
  throw invalidService(id, `has a "${key}" of the wrong shape.`, `Make it ${shape}.`, placeOf(key));
}

function withoutNulls(options: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== null));
}

function readTagsAndShared(written: Written): Pick<Definition, 'tags' | 'shared'> {
  const { tags, shared = true } = withoutNulls(written.options);
  if (typeof shared !== 'boolean') refuse(written, 'shared', 'true or false');
  return { shared, tags: tags === undefined ? [] : readTags(tags, `"${written.id}"`, written.placeOf('tags')) };
}

/** `[method, [arguments]]`, `{ method, arguments }` or `{ [method]: [arguments] }`. */
function readCall(call: unknown): { method: string; arguments: unknown[] } | undefined {
  let parts = Array.isArray(call) ? (call as unknown[]) : [];
  if (isMap(call)) {
    const { method, arguments: args, ...others } = call;
    parts = typeof method === 'string' ? [method, args, ...Object.keys(others)] : Object.entries(call).flat();
  }
  const [method, args] = [parts[0], parts[1] ?? []];
  const valid = typeof method === 'string' && Array.isArray(args) && parts.length <= 2;
  return valid ? { method, arguments: args } : undefined;
}

/** A function, `[holder, method]`, `holder::method` or `holder`. A holder is a service or a `module#Export`. */
function readCallable(written: Written, key: 'factory' | 'configurator'): Callable | undefined {
  const value = written.options[key] ?? undefined;
  if (value === undefined) return undefined;
  if (typeof value === 'function' || value instanceof Reference) return { holder: value };
  const parts = typeof value === 'string' && !value.startsWith('@=') ? value.split('::') : [value].flat();
  const [holder, method] = parts;
  if (!holder || parts.length > 2 || (typeof method !== 'string' && typeof holder !== 'string')) {
    refuse(written, key, '"./file.js#function", "./file.js#Class::method", ["@service", "method"] or "@=expression"');
  }
  if (method !== undefined && typeof method !== 'string') refuse(written, key, '["@service", "method"]');
  if (typeof holder !== 'string') return { holder, method };
  if (!holder.startsWith('@=') && /^\.{1,2}\/|[#%]/.test(holder)) return { module: holder, method };
  return { holder: new Reference(readInjected(holder)!.target, written.placeOf(key)), method };
}
