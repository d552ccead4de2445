import { unicodePattern } from '../../support/unicode-pattern.js';

const isName = (text: string): boolean => unicodePattern`^(?:[\p{L}_.][\p{L}\p{N}_.:\\-]*|env\(.*\))$`.test(text);
/** The start of `%C3%A9`, `%c3%a9` or `%C3x%20`: one percent-encoded byte up to the next. */
const ENCODED = /^(?:[A-F][\dA-F][^%]*|[a-f]\d[^%]*|[a-f]{2})%[\da-fA-F]{2}/;

/**
 * Splits text into literal parts (at even indexes) and the names between them. `%%` is a percent sign. What is neither
 * a known name nor looks like one stays as written, as in `50% off` and `a%20b%20c`.
 */
export function splitPlaceholders(text: string, isKnown: (name: string) => boolean): string[] {
  const parts: string[] = [];
  let literal = '';
  let done = 0;
  for (let open = text.indexOf('%'); open !== -1; open = text.indexOf('%', done)) {
    const close = text.indexOf('%', open + 1);
    if (close === -1) break;
    const name = text.slice(open + 1, close);
    literal += text.slice(done, open);
    if (name !== '' && (isKnown(name) || (isName(name) && !ENCODED.test(text.slice(open + 1, close + 3))))) {
      parts.push(literal, name);
      [literal, done] = ['', close + 1];
    } else {
      [literal, done] = [`${literal}%`, name === '' ? close + 1 : open + 1];
    }
  }
  parts.push(literal + text.slice(done));
  return parts;
}

/** Whether placeholders are looked for inside a value. Functions and instances from code pass as they are. */
export function isPlainData(value: unknown): value is unknown[] | Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return Array.isArray(value) || prototype === null || Object.getPrototypeOf(prototype) === null;
}
