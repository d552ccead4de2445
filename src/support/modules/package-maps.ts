import { isMap } from '../files/json-value.js';

// The "exports" and "imports" of a package.json, by the algorithm in Node.js's documentation of ES modules. Libraries
// either differ from it on nested conditions and lists, or read the disk on their own, where the cache cannot see it.

/** A map that Node.js refuses, or a request that it may not be asked. */
export class InvalidMapError extends Error {}

/** The one fault that a list of alternatives passes over. */
class InvalidTargetError extends InvalidMapError {}

interface Lookup {
  conditions: readonly string[];
  /** What the `*` of the matching key stands for. */
  star: string | undefined;
  /** Only "imports" may lead to another package. */
  mayLeave: boolean;
}

/** `null` hides the path, and `undefined` leaves it to the next condition. */
type Outcome = string | null | undefined;

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new InvalidMapError(`"${text}" has a "%" that is not written as "%25"`);
  }
}

const escapes = (path: string): boolean =>
  path.split(/[/\\]/).some((segment) => /^(?:\.\.?|node_modules)$/i.test(decode(segment)));

function followText(target: string, { star, mayLeave }: Lookup): string {
  const filled = star === undefined ? target : target.split('*').join(star);
  if (!target.startsWith('./')) {
    if (mayLeave && !/^(?:\.\.)?\//.test(target) && !URL.canParse(target)) return filled;
    throw new InvalidTargetError(`the target "${target}" does not start with "./"`);
  }
  if (escapes(target.slice(2)))
    throw new InvalidTargetError(`the target "${target}" goes through ".", ".." or node_modules`);
  if (star !== undefined && escapes(star))
    throw new InvalidMapError(`"${star}" goes through ".", ".." or node_modules`);
  // A target is a URL.
  const path = filled.replace(/[?#].*/s, '').replaceAll('\\', '/');
  if (/%2f|%5c/i.test(path)) throw new InvalidMapError(`"${filled}" has an encoded slash`);
  return decode(path);
}

/** The first alternative that is valid wins, whether or not its file exists. */
function followAlternatives(targets: unknown[], lookup: Lookup): Outcome {
  let last: InvalidTargetError | null | undefined = targets.length === 0 ? null : undefined;
  for (const target of targets) {
    try {
      const outcome = follow(target, lookup);
      if (typeof outcome === 'string') return outcome;
      if (outcome === null) last = null;
    } catch (error) {
      if (!(error instanceof InvalidTargetError)) throw error;
      last = error;
    }
  }
  if (last) throw last;
  return last;
}

function follow(target: unknown, lookup: Lookup): Outcome {
  if (target === null) return null;
  if (typeof target === 'string') return followText(target, lookup);
  if (Array.isArray(target)) return followAlternatives(target, lookup);
  if (!isMap(target)) throw new InvalidTargetError(`the target ${JSON.stringify(target)} is no path`);
  if (Object.keys(target).some((key) => /^(?:0|[1-9]\d*)$/.test(key)))
    throw new InvalidMapError('a condition is a number');
  for (const [condition, inner] of Object.entries(target)) {
    const outcome =
      condition === 'default' || lookup.conditions.includes(condition) ? follow(inner, lookup) : undefined;
    if (outcome !== undefined) return outcome;
  }
  return undefined;
}

/** An exact key wins, then the pattern with the most before its `*`, then the longest. */
function lookUp(map: Record<string, unknown>, request: string, options: Omit<Lookup, 'star'>): string | undefined {
  if (Object.hasOwn(map, request) && !/\*|\/$/.test(request)) {
    return follow(map[request], { ...options, star: undefined }) ?? undefined;
  }
  const fits = (key: string): boolean => {
    const [head, tail, ...more] = key.split('*');
    if (tail === undefined || more.length > 0) return false;
    return request.length >= key.length && request.startsWith(head!) && request.endsWith(tail);
  };
  const [key] = Object.keys(map)
    .filter(fits)
    .sort((a, b) => b.indexOf('*') - a.indexOf('*') || b.length - a.length);
  if (key === undefined) return undefined;
  const star = request.slice(key.indexOf('*'), key.indexOf('*') + 1 + request.length - key.length);
  return follow(map[key], { ...options, star }) ?? undefined;
}

/** The path, starting with `./`, that a package exports as `subpath`. */
export function matchExports(exports: unknown, subpath: string, conditions: readonly string[]): string | undefined {
  const keys = isMap(exports) ? Object.keys(exports) : [];
  const subpaths = keys.filter((key) => key.startsWith('.'));
  if (subpaths.length > 0 && subpaths.length < keys.length)
    throw new InvalidMapError('it mixes subpaths with conditions');
  const map = isMap(exports) && subpaths.length > 0 ? exports : { '.': exports };
  return lookUp(map, subpath, { conditions, mayLeave: false });
}

/** What `#name` stands for: a path that starts with `./`, or a module of another package. */
export function matchImports(imports: unknown, name: string, conditions: readonly string[]): string | undefined {
  return isMap(imports) ? lookUp(imports, name, { conditions, mayLeave: true }) : undefined;
}
