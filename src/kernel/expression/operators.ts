const LEVELS = [
  ['??'],
  ['or', '||'],
  ['and', '&&'],
  ['==', '!=', '===', '!==', '<', '<=', '>', '>=', 'in', 'not in', 'matches', 'contains', 'starts with', 'ends with'],
  ['+', '-'],
  ['~'],
  ['*', '/', '%'],
  ['**'],
];

/** Higher binds tighter. */
export const PRECEDENCE: Record<string, number> = Object.fromEntries(
  LEVELS.flatMap((operators, level) => operators.map((operator) => [operator, level + 1])),
);

export function isNothing(value: unknown): value is null | undefined {
  return value === null || value === undefined;
}

export function kindOf(value: unknown): string {
  if (isNothing(value)) return 'null';
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'string' ? 'text' : typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

/** Environment values and query strings are text, so text that spells a number counts as one. Otherwise NaN. */
function asNumber(value: unknown): number {
  if (typeof value === 'string') return /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(value) ? +value : NaN;
  return typeof value === 'number' || typeof value === 'bigint' ? Number(value) : NaN;
}

function number(value: unknown): number {
  if (!Number.isNaN(asNumber(value))) return asNumber(value);
  const hint = typeof value === 'string' ? '; join text with "~"' : '';
  throw new Error(`Arithmetic needs numbers but got ${kindOf(value)}${hint}`);
}

function divisor(value: unknown): number {
  if (number(value) === 0) throw new Error('Division by zero');
  return number(value);
}

function text(value: unknown): string {
  const printed = String((value as string | null | undefined) ?? '');
  if (typeof value === 'object' && printed === '[object Object]') throw new Error('Expected text but got an object');
  return printed;
}

function equal(a: unknown, b: unknown): boolean {
  if (a === b || (isNothing(a) && isNothing(b))) return true;
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, i) => equal(item, b[i]));
  return typeof a !== typeof b && asNumber(a) === asNumber(b);
}

/** Negative, zero or positive; NaN for values that have no order, so that every comparison of them is false. */
function order(a: unknown, b: unknown): number {
  if (a instanceof Date && b instanceof Date) return +a - +b;
  const difference = asNumber(a) - asNumber(b);
  if (!Number.isNaN(difference) || typeof a !== 'string' || typeof b !== 'string') return difference;
  return a < b ? -1 : a > b ? 1 : 0;
}

function within(item: unknown, list: unknown): boolean {
  if (Array.isArray(list) || list instanceof Set) return [...(list as unknown[])].some((each) => equal(item, each));
  throw new Error(`"in" needs a list on its right but got ${kindOf(list)}`);
}

/** Reads `/pattern/flags`. As in PHP, another mark may stand for the slashes. */
export function toRegExp(pattern: unknown): RegExp {
  if (pattern instanceof RegExp) return pattern;
  const [, , between, braced, flags] = /^(?:([/#~!@%|])(.*)\1|\{(.*)\})([imsu]*)$/s.exec(text(pattern)) ?? [];
  if (flags !== undefined) return new RegExp((between ?? braced)!, flags);
  throw new Error('"matches" needs a pattern between slashes, with the flags i, m, s or u, as in "/^a.+z$/i"');
}

export const UNARY: Record<string, (value: unknown) => unknown> = {
  not: (value) => !value,
  '!': (value) => !value,
  '-': (value) => -number(value),
  '+': number,
};

/** The operators that always need both sides. */
export const BINARY: Record<string, (a: unknown, b: unknown) => unknown> = {
  '==': equal,
  '!=': (a, b) => !equal(a, b),
  '===': (a, b) => (a ?? null) === (b ?? null),
  '!==': (a, b) => (a ?? null) !== (b ?? null),
  '<': (a, b) => order(a, b) < 0,
  '<=': (a, b) => order(a, b) <= 0,
  '>': (a, b) => order(a, b) > 0,
  '>=': (a, b) => order(a, b) >= 0,
  in: within,
  'not in': (a, b) => !within(a, b),
  matches: (a, b) => text(a).search(toRegExp(b)) !== -1,
  contains: (a, b) => (Array.isArray(a) ? within(b, a) : text(a).includes(text(b))),
  'starts with': (a, b) => text(a).startsWith(text(b)),
  'ends with': (a, b) => text(a).endsWith(text(b)),
  '+': (a, b) => number(a) + number(b),
  '-': (a, b) => number(a) - number(b),
  '~': (a, b) => text(a) + text(b),
  '*': (a, b) => number(a) * number(b),
  '/': (a, b) => number(a) / divisor(b),
  '%': (a, b) => number(a) % divisor(b),
  '**': (a, b) => number(a) ** number(b),
};

/** The other operators: whether the right side is needed, given the left. */
export const NEEDS_RIGHT: Record<string, (left: unknown) => boolean> = {
  '??': isNothing,
  or: (left) => !left,
  '||': (left) => !left,
  and: Boolean,
  '&&': Boolean,
};
