/** Where a text counts as a secret: an ordinary word would otherwise riddle every message. */
type Reach = 'anywhere' | 'word' | 'quoted';

interface Form {
  text: string;
  placeholder: string;
  reach: Reach;
}

const ORDINARY = /^(?:[A-Z]?[a-z]{0,11}|[\d.]{0,6}|.{0,3})$/s;
const LONG = 8;
const MAX_PIECES = 1000;

/** Messages quote a URL's parts, a list's items and a reference's halves one by one. */
function piecesOf(value: string): { pieces: string[]; passwords: string[] } {
  const pieces = [...value.split(/\s*\n\s*/, MAX_PIECES), ...value.split(/[\s,|#]+|::/, MAX_PIECES)];
  // The folders of an absolute path are in every stack trace.
  if (/^(?:[a-z]:)?[/\\]/i.test(value)) return { pieces, passwords: [] };
  if (!value.includes('://') || !URL.canParse(value)) {
    return { pieces: [...pieces, ...value.split(/[\s#/:{}]+/, MAX_PIECES)], passwords: [] };
  }
  const { username, password, host, hostname, pathname, searchParams } = new URL(value);
  const decode = (part: string): string[] => [part, process.getBuiltinModule('node:querystring').unescape(part)];
  return {
    pieces: [...pieces, ...[username, host, hostname, pathname.slice(1)].flatMap(decode), ...searchParams.values()],
    passwords: [...decode(password), searchParams.get('password') ?? ''],
  };
}

/** As a message may spell it: in JSON, in an expression, in a URL, as a path from another folder, or in one case. */
function spellingsOf(text: string): string[] {
  const escaped = [JSON.stringify(text).slice(1, -1), text.replace(/[\\'"]/g, '\\$&')];
  const encoded = /\p{Surrogate}/u.test(text) ? [] : [encodeURI(text), encodeURIComponent(text)];
  const others = [text.replace(/^[./]+/, ''), text.toLowerCase(), text.toUpperCase()];
  return [text, ...escaped, ...encoded, ...(ORDINARY.test(text) ? [] : others.filter(({ length }) => length >= LONG))];
}

function formsOf(value: string, placeholder: string, isSensitive: boolean): Form[] {
  const forms = (texts: string[], isWary: boolean): Form[] =>
    [...new Set(texts)].flatMap((whole) => {
      const isOrdinary = ORDINARY.test(whole);
      const reach = isOrdinary && !isWary ? 'quoted' : isOrdinary || whole.length < LONG ? 'word' : 'anywhere';
      return whole.length < 2 ? [] : [...new Set(spellingsOf(whole))].map((text) => ({ text, placeholder, reach }));
    });
  const { pieces, passwords } = piecesOf(value.trim());
  return [...forms([value.trim()], isSensitive), ...forms(passwords, true), ...forms(pieces, false)];
}

function reaches(reach: Reach, before = '', after = ''): boolean {
  if (reach === 'quoted') return before === after && (before === '"' || before === "'");
  return reach === 'anywhere' || !/[\w-]/.test(before + after);
}

/** Values that no output may show, each with the placeholder to show instead. */
export class Secrets {
  readonly #values = new Map<string, [placeholder: string, isSensitive: boolean]>();
  /** Worked out for the first text, since most processes print none. */
  #forms: Form[] | undefined;

  /** One that `isSensitive` is concealed even if it is an ordinary word. */
  add(value: string, placeholder: string, isSensitive: boolean): void {
    if (this.#values.has(value)) return;
    this.#values.set(value, [placeholder, isSensitive]);
    this.#forms = undefined;
  }

  /** If `source`, what the text was made from, is known, an ordinary word is concealed too, and what it holds is not. */
  conceal(text: string, source?: string): string {
    if (this.#values.size === 0) return text;
    this.#forms ??= [...this.#values].flatMap(([value, rest]) => formsOf(value, ...rest));
    const found = [...text.matchAll(/%env\([\w:.-]+\)%/g)].map(({ 0: shown, index: at }) => {
      return { at, end: at + shown.length, shown };
    });
    for (const { text: form, placeholder, reach } of this.#forms) {
      if (source?.includes(form)) continue;
      for (let at = text.indexOf(form); at !== -1; at = text.indexOf(form, at + form.length)) {
        const end = at + form.length;
        if (reaches(source !== undefined && reach === 'quoted' ? 'word' : reach, text[at - 1], text[end]))
          found.push({ at, end, shown: placeholder });
      }
    }
    let [concealed, done] = ['', 0];
    for (const { at, end, shown } of found.sort((a, b) => a.at - b.at || b.end - a.end)) {
      if (end > done) [concealed, done] = [concealed + text.slice(done, Math.max(at, done)) + shown, end];
    }
    return concealed + text.slice(done);
  }
}

/** What `%env()%` has given in this process, to any copy of Bundleboot. */
export const secrets: Secrets = ((globalThis as Record<symbol, Secrets | undefined>)[
  Symbol.for('bundleboot.secrets')
] ??= new Secrets());

/** A copy of a JSON value with every text concealed. */
export function concealAll<T>(value: T, source?: string): T {
  if (typeof value === 'string') return secrets.conceal(value, source) as T;
  if (Array.isArray(value)) return value.map((item: unknown) => concealAll(item, source)) as T;
  if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, concealAll(item, source)])) as T;
}

/** Node.js prints an error that nothing catches with its causes, and with all their properties. */
export function concealCauses(cause: unknown): void {
  const errors = new Set([cause]);
  for (const error of errors) {
    if (!(error instanceof Error)) continue;
    for (const key of ['stack', 'message', ...Object.keys(error).filter((each) => each !== 'code')]) {
      const value: unknown = Reflect.get(error, key);
      const concealed = typeof value === 'string' ? secrets.conceal(value) : value;
      if (!Object.is(concealed, value)) Reflect.set(error, key, concealed);
    }
    for (const inner of [error.cause, error instanceof AggregateError ? error.errors : []].flat()) errors.add(inner);
  }
}
