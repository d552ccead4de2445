import { getOwn } from '../../../support/files/json-value.js';
import { invalidRoute } from '../requirements.js';
import type { Route } from '../route.js';
import { matchLinearly, type Step } from './linear-match.js';
import { compileRequirement, escapeText, unnamed, type Requirement } from './requirement.js';

export interface Placeholder {
  name: string;
  /** The sign just before it, which goes when an optional placeholder is left out. */
  separator: string;
  requirement: Requirement;
  /** Whether the route gave the requirement. */
  explicit: boolean;
  /** Written `{!name}`: never left out. */
  important: boolean;
}

/** A route's path or host, taken apart. */
export interface Template {
  route: Route;
  tokens: (string | Placeholder)[];
  /** The tokens from this index on may be left out. */
  firstOptional: number;
}

const SEPARATORS = '/,;.:-_~+*=@|';
const PLACEHOLDER = /\{(!?)([\w\u0080-\uffff]+)\}/g;

/** Of a path or a host. The index of paths recurses once for each segment. */
const MAX_LENGTH = 4096;

function tooLong({ name, source }: Route): Error {
  return invalidRoute(name, 'It is too long to match.', 'Shorten its path, host or requirements.', source);
}

/** Without a requirement, a value ends at the delimiter or at the sign that follows the placeholder. */
function defaultRequirement(delimiter: string, following: string): string {
  const next = following.replace(PLACEHOLDER, '').charAt(0);
  return `[^${delimiter}${next !== '' && next !== delimiter && SEPARATORS.includes(next) ? `\\${next}` : ''}]+`;
}

export function parseTemplate(route: Route, part: 'path' | 'host'): Template {
  const text = route[part];
  if (text.length > MAX_LENGTH) throw tooLong(route);
  const tokens: Template['tokens'] = [];
  let position = 0;
  for (const { 0: whole, 1: mark, 2: name = '', index } of text.matchAll(PLACEHOLDER)) {
    const before = text.slice(position, index);
    const separator = before !== '' && SEPARATORS.includes(before.at(-1)!) ? before.at(-1)! : '';
    if (before.length > separator.length) tokens.push(before.slice(0, before.length - separator.length));
    position = index + whole.length;
    const given = getOwn(route.requirements, name);
    const written = given ?? defaultRequirement(part === 'path' ? '/' : '.', text.slice(position));
    const requirement = compileRequirement(written, name, route);
    tokens.push({ name, separator, requirement, explicit: given !== undefined, important: mark === '!' });
  }
  if (position < text.length) tokens.push(text.slice(position));
  const isRequired = (token: string | Placeholder): boolean =>
    part === 'host' || typeof token === 'string' || token.important || !Object.hasOwn(route.defaults, token.name);
  return { route, tokens, firstOptional: tokens.findLastIndex(isRequired) + 1 };
}

export function placeholdersOf({ tokens }: Template): Placeholder[] {
  return tokens.filter((token) => typeof token !== 'string');
}

/** A template as a regular expression or its stand-in, with the number of each placeholder's group. */
export interface Pattern {
  regex: { exec(text: string): (string | undefined)[] | null };
  captures: { placeholder: Placeholder; group: number }[];
}

/** Whether a placeholder without a requirement can also match what follows it, as in `{w}x{h}`. */
export function isAmbiguous({ tokens }: Template): boolean {
  return tokens.slice(0, -1).some((token, index) => {
    if (typeof token === 'string' || token.explicit) return false;
    const next = tokens[index + 1]!;
    return token.requirement.whole.test((typeof next === 'string' ? next : next.separator).charAt(0) || 'x');
  });
}

/** A regular expression would try every split of an ambiguous template, which takes a power of the URL's length. */
export function compilePattern(template: Template, flags = ''): Pattern {
  const { route, tokens } = template;
  const sources = tokens.map((token) => (typeof token === 'string' ? token : token.requirement.source));
  try {
    // V8 refuses a pattern for its size only when it is first run.
    if (sources.join('').length > 2000) compileRegex(template, flags).regex.exec('中');
    return (isAmbiguous(template) && compileLinear(template, flags)) || compileRegex(template, flags);
  } catch {
    throw tooLong(route);
  }
}

const RUN = /^(\[(?:\\.|[^\]\\])+\]|\\[dw]|\.)\+$/s;
const WORDS = /^[\w-]+(?:\|[\w-]+)*$/;

/** `undefined` if a requirement is more than a repeated character or a choice of words. */
export function compileLinear({ tokens, firstOptional }: Template, flags = ''): Pattern | undefined {
  const sticky = (source: string): RegExp => new RegExp(source, `suy${flags}`);
  const steps: Step[] = [];
  const captures: Pattern['captures'] = [];
  for (const [index, token] of tokens.entries()) {
    const step: Step = { text: sticky(escapeText(typeof token === 'string' ? token : token.separator)) };
    steps.push(step);
    if (typeof token === 'string') continue;
    const { source } = token.requirement;
    if (RUN.test(source)) step.run = sticky(source.slice(0, -1));
    else if (WORDS.test(source)) step.words = source.split('|').map(sticky);
    else return undefined;
    if (index >= firstOptional) step.mayEnd = index === 0 ? 'after-text' : 'before';
    captures.push({ placeholder: token, group: captures.length + 1 });
  }
  return { regex: { exec: (text) => matchLinearly(steps, text) }, captures };
}

export function compileRegex({ tokens, firstOptional }: Template, flags = ''): Pattern {
  const captures: Pattern['captures'] = [];
  let group = 1;
  const parts = tokens.map((token, index) => {
    if (typeof token === 'string') return escapeText(token);
    const source = unnamed(token.requirement.source, group);
    captures.push({ placeholder: token, group });
    group += new RegExp(`${token.requirement.source}|`, 'su').exec('')!.length;
    const separator = escapeText(token.separator);
    if (index < firstOptional) return `${separator}(${source})`;
    // A path keeps its first slash even when all else is left out.
    return index === 0 ? `${separator}(?:(${source})` : `(?:${separator}(${source})`;
  });
  const closing = ')?'.repeat(tokens.length - firstOptional);
  return { regex: new RegExp(`^${parts.join('')}${closing}$`, `su${flags}`), captures };
}
