import { BundlebootError } from '../../support/errors/bundleboot-error.js';

/** Text that spells one of these counts as it outside quotes, since every environment value is text. */
const SCALAR = /^(?:true|false|TRUE|FALSE|-?\d+(?:\.\d+)?)$/;
const BEFORE_TRUTH = /(?:^|\b(?:and|or|not)|[&|!?:])[\s(]*$/;
const AFTER_TRUTH = /^[\s)]*(?:$|(?:and|or)\b|[&|:]|\?(?![?.]))/;

const escape = (text: string): string => text.replace(/[\\'"]/g, '\\$&');

function refuse(problem: string, fix: string): never {
  throw new BundlebootError('INVALID_EXPRESSION', problem, { fix });
}

function literalOf(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literalOf).join(', ')}]`;
  if (typeof value === 'string') return `'${escape(value)}'`;
  if (['number', 'bigint', 'boolean'].includes(typeof value) || value == null) return `${(value ?? null) as string}`;
  return refuse('A placeholder in an expression is a map.', "Read it with parameter('name').");
}

function textOf(value: unknown): string {
  if (typeof value !== 'object' || value === null) return `${(value ?? '') as string}`;
  return refuse('A placeholder inside quotes is a list or a map.', 'Write it without the quotes.');
}

/**
 * Joins an expression's source (at even indexes) and the values of its placeholders, so that each stays one value:
 * inside quotes a part of that text, and elsewhere a literal.
 */
export function joinExpression(parts: unknown[]): string {
  let joined = '';
  let quote: string | undefined;
  for (let index = 0; index < parts.length; index += 2) {
    const [source, value, next] = parts.slice(index, index + 3) as [string, unknown, string?];
    let isEscaping = false;
    for (const sign of source) {
      if (isEscaping) isEscaping = false;
      else if (quote === undefined) quote = sign === "'" || sign === '"' ? sign : undefined;
      else if (sign === quote) quote = undefined;
      else isEscaping = sign === '\\';
    }
    joined += source;
    if (next === undefined) break;
    if (quote !== undefined) {
      joined += (isEscaping ? '\\' : '') + escape(textOf(value));
    } else if (typeof value === 'string' && SCALAR.test(value)) {
      joined += value;
    } else {
      // Any text is true, so one that was meant as a piece of the expression would let every request through.
      const isKnownText = typeof value === 'string' && !/^%env\(.*\)%$/.test(value);
      if (isKnownText && BEFORE_TRUTH.test(joined.slice(-200)) && AFTER_TRUTH.test(next)) {
        const fix = 'Write the expression in place, or use true or false, as from %env(bool:NAME)%.';
        refuse('A placeholder gives text where true or false is needed. It is a value, never an expression.', fix);
      }
      joined += literalOf(value);
    }
  }
  return joined;
}
