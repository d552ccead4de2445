import type { MergedConfig } from './merged-config.js';
import {
  findMissing,
  nameAllMissing,
  writtenInConfig,
  type MissingVariable,
  type Written,
} from './env/missing-variables.js';
import type { ParameterContext } from './parameter-context.js';
import { ParameterResolver, type Where } from './parameter-resolver.js';

/** The parameters of an app. An error about a variable that is not set names all others that the app will need. */
export class Parameters {
  readonly #resolver: ParameterResolver;
  readonly #expected: (() => Written[])[];

  constructor(merged: MergedConfig, context: ParameterContext) {
    this.#resolver = new ParameterResolver(merged, context);
    this.#expected = [() => writtenInConfig(merged)];
  }

  has(name: string): boolean {
    return this.#resolver.has(name);
  }

  get(name: string, where: Where = {}): unknown {
    return this.#answer(where, () => this.#resolver.take(name));
  }

  /** Sets a value from code. It is taken as it is, since it may hold an environment value: `resolve()` it first if not. */
  set(name: string, value: unknown): void {
    this.#resolver.set(name, value);
  }

  /** A copy of any tree with its placeholders filled in. */
  resolve(value: unknown, where: Where = {}): unknown {
    return this.#answer(where, () => this.#resolver.walk(value));
  }

  /** `resolve()` for one text. `join` puts together what was written (at even indexes) and the values between. */
  readonly fill = (text: string, join?: (parts: unknown[]) => string): unknown =>
    this.#answer({}, () => this.#resolver.fill(text, join));

  /** The value of `%env(spec)%`. */
  env(spec: string, where: Where = {}): unknown {
    return this.#answer(where, () => this.#resolver.readEnv(spec));
  }

  /** Tells of values outside the config that will be resolved, so that their missing variables are named with the rest. */
  expect(written: () => Written[]): void {
    this.#expected.push(written);
  }

  /** All that the config and the expected values want in vain. */
  missingVariables(): MissingVariable[] {
    const written = this.#expected.flatMap((each) => each());
    return findMissing(written, (text) => this.#resolver.unsetIn(text));
  }

  /** For a check: from here on, a variable that is not set is told to `listener` and stays a placeholder. */
  keepUnset(listener: (variable: MissingVariable) => void): void {
    this.#resolver.onUnset = listener;
  }

  #answer(where: Where, work: () => unknown): unknown {
    this.#resolver.begin(where);
    try {
      return work();
    } catch (error) {
      throw nameAllMissing(error, () => this.missingVariables());
    }
  }
}
