import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import { messageOf } from '../../../support/errors/thrown.js';
import type { Route } from '../route.js';

/** The regular expression that a placeholder's value must match. */
export interface Requirement {
  /** Valid under the `u` flag. */
  source: string;
  /** Matches a whole value. */
  whole: RegExp;
  /** Whether it may match a `/`. When in doubt, it may. */
  spansSlashes: boolean;
}

const ATOM = /\[(?:\\.|[^\]\\])*\]|\\[pPu]\{[^}]*\}|\\x..|\\u....|\\.|\(\?P<|\{\d+(?:,\d*)?\}|./gsu;
const QUANTIFIER = /^(?:[*+?]|\{\d.*)$/;

/** V8 takes many seconds to compile a hundred in a row. */
const MAX_OPTIONAL = 40;

const compiled = new Map<string, Requirement>();

export function escapeText(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** The `u` flag refuses the needless escapes, such as `\-` and `\_`, that people write all the time. */
function respell(atom: string): string {
  if (atom === '(?P<') return '(?<';
  if (atom === '{' || atom === '}' || atom === ']') return `\\${atom}`;
  return atom.replace(
    /(\\[dws])-|(?<!\\)-(\\[dws])|\\([^a-z\d])/gisu,
    (_, before?: string, after?: string, sign = '') => {
      if (before !== undefined || after !== undefined) return `${before ?? ''}\\-${after ?? ''}`;
      return `\\u{${(sign as string).codePointAt(0)!.toString(16)}}`;
    },
  );
}

function mayBeSlash(atom: string): boolean {
  if (/^\\[\dkc]/.test(atom)) return true;
  return /^[[\\./]/.test(atom) && new RegExp(`^${atom}$`, 'u').test('/');
}

function compile(written: string): Requirement {
  const atoms = (written.match(ATOM) ?? [])
    // JavaScript has no possessive quantifiers (`\d++`); the greedy form stands in.
    .filter((atom, index, all) => atom !== '+' || !QUANTIFIER.test(all[index - 1] ?? ''))
    .map(respell);
  let optional = 0;
  for (const [index, atom] of atoms.entries()) {
    if (atom === '|') optional = 0;
    if (/^(?:[?*]|\{0.*)$/.test(atom) && atoms[index - 1] !== '(' && ++optional > MAX_OPTIONAL) {
      throw new Error(`It has more than ${MAX_OPTIONAL} optional parts in a row.`);
    }
  }
  // Compiled alone first, so that an unbalanced `a)(b` cannot break out of its group.
  const { source } = new RegExp(atoms.join(''), 'su');
  return { source, whole: new RegExp(`^(?:${source})$`, 'su'), spansSlashes: atoms.some(mayBeSlash) };
}

/** A source that can stand after `before` other groups: its own lose their names, which might clash, and are renumbered. */
export function unnamed(source: string, before = 0): string {
  const groups: string[] = [];
  const signs = /\[(?:\\.|[^\]\\])*\]|\\k<([^>]+)>|\\([1-9]\d*)|\\.|\((?:\?<([^=!][^>]*)>|(?!\?))/gs;
  for (const [sign, , , name = ''] of source.matchAll(signs)) if (sign.startsWith('(')) groups.push(name);
  return source.replace(signs, (sign, name?: string, number?: string) => {
    if (sign.startsWith('(')) return '(';
    if (name === undefined && number === undefined) return sign;
    return `(?:\\${before + (name === undefined ? Number(number) : groups.indexOf(name) + 1)})`;
  });
}

export function compileRequirement(written: string, placeholder: string, route: Route): Requirement {
  try {
    if (!compiled.has(written)) compiled.set(written, compile(written));
    return compiled.get(written)!;
  } catch (cause) {
    const problem = `Route "${route.name}" has an invalid requirement for "${placeholder}": ${messageOf(cause)}`;
    const fix = 'Write it as a JavaScript regular expression, without slashes around it.';
    throw new BundlebootError('INVALID_ROUTE', problem, { ...route.source, fix, cause });
  }
}
