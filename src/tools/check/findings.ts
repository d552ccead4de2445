import {
  BundlebootError,
  formatProblem,
  type ErrorDetails,
  type Place,
} from '../../support/errors/bundleboot-error.js';
import type { ErrorCode } from '../../support/errors/error-code.js';

/** Problems that only `check` looks for. No boot throws them. */
type CheckCode =
  | 'NOT_PACKED'
  | 'UNUSED_OVERRIDE'
  | 'UNDECLARED_DEPENDENCY'
  | 'SHADOWED_ROUTE'
  | 'SLOW_ROUTE'
  | 'NO_BOOTSTRAP_IMPORT'
  | 'DEV_BUNDLE_IN_PROD';

export interface Problem extends Place {
  severity: 'error' | 'warning';
  /** A boot's own warnings have none. */
  code?: ErrorCode | CheckCode;
  /** With the place and the fix. */
  message: string;
  /** Where it shows. Empty if it does not depend on the environment. */
  environments: string[];
}

/** Collects problems. One that shows in several environments is listed once. */
export class Findings {
  /** The one that is being checked. */
  environment: string | undefined;
  readonly #problems = new Map<string, Problem>();

  /** Errors first. */
  get problems(): Problem[] {
    return [...this.#problems.values()].sort((a, b) => Number(b.severity === 'error') - Number(a.severity === 'error'));
  }

  add(severity: Problem['severity'], code: Problem['code'], problem: string, details: ErrorDetails = {}): void {
    this.#record(severity, code, formatProblem(problem, details), details);
  }

  addError(error: BundlebootError, severity: Problem['severity'] = 'error'): void {
    this.#record(severity, error.code, error.message, error);
  }

  /** Whether the current environment has an error. */
  get hasError(): boolean {
    return this.#current().some(([, { severity }]) => severity === 'error');
  }

  /** Whether a problem of the current environment has this text in its message. */
  has(text: string): boolean {
    return this.#current().some(([, { message }]) => message.includes(text));
  }

  /** Takes back the current environment's warnings with these codes. */
  withdraw(codes: Problem['code'][]): void {
    for (const [key, problem] of this.#current()) {
      if (problem.severity === 'error' || !codes.includes(problem.code)) continue;
      problem.environments = problem.environments.filter((each) => each !== this.environment);
      if (problem.environments.length === 0) this.#problems.delete(key);
    }
  }

  /** The result of `work`, or else `undefined` with its failure recorded. */
  async attempt<T>(work: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof BundlebootError)) throw error;
      return void this.addError(error);
    }
  }

  #current(): [string, Problem][] {
    return [...this.#problems].filter(([, { environments }]) => environments.includes(this.environment!));
  }

  #record(severity: Problem['severity'], code: Problem['code'], message: string, place: Place): void {
    const { package: name, file, line, column } = place;
    // Each environment has copies of its own.
    const key = message.replace(/(?<=config\/bundles\/(?:config|routing)\/)[^/]+/g, '');
    const problem = this.#problems.get(key) ?? {
      severity,
      code,
      message,
      package: name,
      file,
      line,
      column,
      environments: [],
    };
    if (severity === 'error') problem.severity = severity;
    this.#problems.set(key, problem);
    const { environment } = this;
    if (environment !== undefined && !problem.environments.includes(environment))
      problem.environments.push(environment);
  }
}
