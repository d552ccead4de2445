import type { ErrorCode } from './error-code.js';
import { printable } from './printable.js';
import { concealCauses, secrets } from './secrets.js';

/** Where something was written. Lines and columns count from 1. */
export interface Place {
  package?: string;
  /** Relative to the project root, with forward slashes. */
  file?: string;
  line?: number;
  column?: number;
}

/** What a `BundlebootError` says besides the problem itself. */
export interface ErrorDetails extends Place {
  /** What to do about it, as a sentence. */
  fix?: string;
  /** The error that led to this one. */
  cause?: unknown;
}

const BRAND = Symbol.for('bundleboot.error');

/** Every failure of Bundleboot. Tell failures apart by `code`; messages may change. */
export class BundlebootError extends Error {
  override readonly name: string = 'BundlebootError';
  readonly code: ErrorCode;
  declare readonly package?: string;
  declare readonly file?: string;
  declare readonly line?: number;
  declare readonly column?: number;

  constructor(code: ErrorCode, problem: string, details: ErrorDetails = {}) {
    super(formatProblem(problem, details), details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    concealCauses(details.cause);
    for (const key of ['package', 'file', 'line', 'column'] as const) {
      if (details[key] !== undefined) Object.assign(this, { [key]: details[key] });
    }
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** Holds for errors of any copy of Bundleboot in the process. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== BundlebootError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return typeof value === 'object' && value !== null && BRAND in value;
  }
}

/** The place alone, of something that holds more. */
export function placeOnly({ package: name, file, line, column }: Place = {}): Place {
  return { package: name, file, line, column };
}

/** `file:line:column`, as far as it is known. */
export function formatPlace({ file, line, column }: Place): string {
  return file === undefined ? '' : [file, line, column].filter((part) => part !== undefined).join(':');
}

/** The text of an error or a warning: package, place, problem and fix. */
export function formatProblem(problem: string, details: ErrorDetails): string {
  const text = [details.package, formatPlace(details), secrets.conceal(problem)].filter(Boolean).join(': ');
  return printable(details.fix === undefined ? text : `${text}\nFix: ${secrets.conceal(details.fix)}`);
}
