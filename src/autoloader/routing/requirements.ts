import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import { messageOf } from '../../support/errors/thrown.js';

export function invalidRoute(name: string, problem: string, fix: string, place: Place): BundlebootError {
  return new BundlebootError('INVALID_ROUTE', `Route "${name}": ${problem}`, { ...place, fix });
}

/** PHP syntax that JavaScript would accept and read as something else. */
const PHP_ONLY = /\[:\^?[a-z]+:\]|(?<!\\)(?:\\\\)*\\[AzZhHRQEK]/;

/** A requirement without its anchors, since it always has to match the whole value. */
export function cleanRequirement(name: string, key: string, written: string, place: Place): string {
  const pattern = written.replace(/^(?:\^|\\A)/, '').replace(/(?<!\\)((?:\\\\)*)(?:\$|\\z)$/, '$1');
  const fault = pattern === '' ? 'it is empty' : faultOf(pattern);
  if (fault === undefined) return pattern;
  const problem = `The requirement for "${key}" is no valid regular expression: ${fault}.`;
  throw invalidRoute(name, problem, "Write it in JavaScript's syntax and in single quotes, as in '\\d+'.", place);
}

/** Never quotes the pattern, which may have come from the environment. */
function faultOf(pattern: string): string | undefined {
  if (PHP_ONLY.test(pattern)) return 'it uses syntax that only PHP has';
  // The router respells possessive quantifiers and `(?P<name>`.
  const respelled = pattern.replace(/([*+?}])\+/g, '$1').replaceAll('(?P<', '(?<');
  let fault: string | undefined;
  for (const flags of ['u', '']) {
    try {
      new RegExp(respelled, flags);
      return undefined;
    } catch (error) {
      fault = messageOf(error).split(': ').at(-1)?.toLowerCase();
    }
  }
  return fault;
}

const PLACEHOLDER = /\{(!?)([\p{L}\p{N}_]+)(?:<(.*?)>)?(\?[^}]*)?\}/gu;

/** Turns each `{id<\d+>?1}` into `{id}`, and tells `found` what it held. `{id?}` has the default `null`. */
export function extractInline(
  pattern: string,
  found: (key: string, requirement: string | undefined, fallback: string | null | undefined) => void,
): string {
  if (!pattern.includes('{')) return pattern;
  // Searching what no brace closes would take cubic time.
  const end = pattern.lastIndexOf('}') + 1;
  const closed = pattern
    .slice(0, end)
    .replace(PLACEHOLDER, (_, important: string, key: string, requirement?: string, fallback?: string) => {
      found(key, requirement, fallback === undefined ? undefined : fallback.slice(1) || null);
      return `{${important}${key}}`;
    });
  return closed + pattern.slice(end);
}
