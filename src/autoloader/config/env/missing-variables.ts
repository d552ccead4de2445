import { BundlebootError, formatPlace, placeOnly, type Place } from '../../../support/errors/bundleboot-error.js';
import type { ErrorCode } from '../../../support/errors/error-code.js';
import type { MergedConfig } from '../merged-config.js';
import { originOf } from '../origins.js';
import { isPlainData } from '../placeholders.js';

/** A value that may hold `%env()%` at any depth, and where it was written. */
export interface Written {
  value: unknown;
  place: Place;
}

/** An environment variable that is not set and has no fallback, with a place that wants it. */
export interface MissingVariable extends Place {
  name: string;
}

type Path = (string | number)[];

/** The keys and the texts that name a variable. */
function* textsIn(value: unknown, path: Path = [], seen = new Set()): Generator<[string, Path]> {
  if (typeof value === 'string' && value.includes('%env(')) yield [value, path];
  if (!isPlainData(value) || seen.has(value)) return;
  seen.add(value);
  for (const [key, entry] of Object.entries(value)) {
    for (const each of [key, entry]) yield* textsIn(each, [...path, key], seen);
  }
}

/** A fallback is read only for a variable that something else wants, and a service's expression is not filled in. */
export function writtenInConfig(merged: MergedConfig): Written[] {
  return [...textsIn(merged.values)]
    .filter(([, [section, key]]) => section !== 'parameters' || !`${key}`.startsWith('env('))
    .filter(([text, [section]]) => section !== 'services' || !text.startsWith('@='))
    .map(([value, path]) => ({ value, place: originOf(merged, path) ?? {} }));
}

/** Each variable once for each package that wants it. `unsetIn` gives the names that one text lacks. */
export function findMissing(written: Written[], unsetIn: (text: string) => string[]): MissingVariable[] {
  const found = new Map<string, MissingVariable>();
  for (const { value, place } of written) {
    for (const name of [...textsIn(value)].flatMap(([text]) => unsetIn(text))) {
      const key = `${name} ${place.package}`;
      if (!found.has(key)) found.set(key, { name, ...placeOnly(place) });
    }
  }
  return [...found.values()];
}

const HEADINGS: Partial<Record<ErrorCode, string>> = {
  ENV_NOT_FOUND: 'These are not set either:',
  INVALID_ENV_VALUE: 'Besides, these are not set:',
};

/** Adds to the error about one variable all that are missing, so that one boot names them all. */
export function nameAllMissing(error: unknown, find: () => MissingVariable[]): unknown {
  if (!(error instanceof BundlebootError) || HEADINGS[error.code] === undefined) return error;
  const named = /environment variable ([\w.-]+)/.exec(error.message)?.[1];
  const others = find().filter(({ name }) => name !== named);
  if (others.length === 0) return error;
  const lines = others.map((each) => {
    return `  ${each.name}, for ${each.package ?? 'the app'}${each.file === undefined ? '' : ` (${formatPlace(each)})`}`;
  });
  const { message, stack } = error;
  const all = [message, HEADINGS[error.code], ...lines].join('\n');
  return Object.assign(error, { message: all, stack: stack?.replace(message, () => all) });
}
