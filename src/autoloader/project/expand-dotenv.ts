import { BundlebootError, formatProblem } from '../../support/errors/bundleboot-error.js';
import { getOwn } from '../../support/files/json-value.js';
import { MAX_DEPTH, MAX_DOTENV_CHARACTERS } from '../../support/files/limits.js';
import type { Assignment } from './parse-dotenv.js';

export type Variables = Record<string, string | undefined>;

/** `${NAME}`, the start of `${NAME:-fallback}`, or a brace, which a fallback may hold in pairs. */
const TOKEN = /\$\{([A-Za-z_][\w.]*)(\}|:-)|[{}]/g;

/** Text, or a reference with what was written for it. */
type Part = string | { name: string; fallback?: Part[] };

/** Splits a value in one pass. A `${NAME:-` that is never closed is text. */
function split(text: string): Part[] {
  const tokens = [...text.matchAll(TOKEN)];
  const opened: RegExpExecArray[] = [];
  const paired = new Set<RegExpExecArray>();
  for (const token of tokens) {
    const opener = token[0] === '}' ? opened.pop() : undefined;
    if (opener?.[2] === ':-') paired.add(opener).add(token);
    if (token[0] === '{' || token[2] === ':-') opened.push(token);
  }
  const levels: Part[][] = [[]];
  let done = 0;
  for (const token of tokens.filter((each) => each[2] === '}' || paired.has(each))) {
    const [written, name, ending] = token;
    const fallback = ending === ':-' ? [] : undefined;
    levels.at(-1)!.push(text.slice(done, token.index), name === undefined ? '' : { name, fallback });
    if (name === undefined) levels.pop();
    if (fallback !== undefined) levels.push(fallback);
    done = token.index + written.length;
  }
  return [...levels[0]!, text.slice(done)];
}

/**
 * The values of the variables that `real` lacks. A name stands for the value that it has in the end, whichever file
 * sets it; in its own value, for the one before. What is filled in is never searched again.
 */
export class Expansion {
  readonly #real: Variables;
  readonly #warn: (message: string) => void;
  readonly #last = new Map<string, Assignment>();
  readonly #before = new Map<Assignment, Assignment | undefined>();
  /** `undefined` while it is being worked out. */
  readonly #values = new Map<Assignment, string | undefined>();
  #budget = MAX_DOTENV_CHARACTERS;

  constructor(assignments: Assignment[], real: Variables, warn: (message: string) => void) {
    this.#real = real;
    this.#warn = warn;
    for (const each of assignments) {
      this.#before.set(each, this.#last.get(each.name));
      if (getOwn(real, each.name) === undefined) this.#last.set(each.name, each);
    }
  }

  /** What the files give the variable. */
  get(name: string): string | undefined {
    return this.#valueOf(this.#last.get(name), 0);
  }

  all(): Map<string, string> {
    return new Map([...this.#last.keys()].map((name) => [name, this.get(name)!]));
  }

  #valueOf(assignment: Assignment | undefined, depth: number): string | undefined {
    if (assignment === undefined || assignment.isLiteral || !assignment.text.includes('${')) return assignment?.text;
    if (!this.#values.has(assignment)) {
      this.#values.set(assignment, undefined);
      this.#values.set(assignment, this.#fill(split(assignment.text), assignment, depth));
    }
    return this.#values.get(assignment);
  }

  #fill(parts: Part[], owner: Assignment, depth: number): string {
    if (depth > MAX_DEPTH) tooMuch(owner, `refers to others more than ${MAX_DEPTH} levels deep`);
    const texts = parts.map((part) => {
      if (typeof part === 'string') return part;
      const { name, fallback } = part;
      const source = name === owner.name ? this.#before.get(owner) : this.#last.get(name);
      const value = getOwn(this.#real, name) ?? this.#valueOf(source, depth + 1);
      if (!value && fallback !== undefined) return this.#fill(fallback, owner, depth + 1);
      if (value === undefined) this.#warnOfUnknown(name, owner, source !== undefined);
      if ((this.#budget -= value?.length ?? 0) < 0) tooMuch(owner, 'grows too large as names are filled in');
      return value ?? `\${${name}}`;
    });
    return texts.join('');
  }

  #warnOfUnknown(name: string, { name: owner, file, line }: Assignment, isCircle: boolean): void {
    // What does not look like a variable may be a piece of a password.
    const shown = /^[A-Z][A-Z\d_]*$/.test(name) ? name : 'a variable';
    const why = isCircle ? `needs ${owner} in turn` : 'is not set';
    const fix = 'Set it, give it a fallback as in ${NAME:-fallback}, or put the value in single quotes.';
    this.#warn(formatProblem(`${owner} refers to ${shown}, which ${why}. It stays as written.`, { file, line, fix }));
  }
}

function tooMuch({ name, file, line }: Assignment, problem: string): never {
  const fix = 'Use fewer variables that repeat other variables.';
  throw new BundlebootError('LIMIT_EXCEEDED', `The value of ${name} ${problem}.`, { file, line, fix });
}
