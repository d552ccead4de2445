import { BundlebootError, placeOnly, type Place } from '../../support/errors/bundleboot-error.js';
import type { ErrorCode } from '../../support/errors/error-code.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { codeOf } from '../../support/errors/thrown.js';
import { getOwn, isMap, setOwn } from '../../support/files/json-value.js';
import { MAX_DEPTH } from '../../support/files/limits.js';
import type { MergedConfig } from './merged-config.js';
import type { MissingVariable } from './env/missing-variables.js';
import { originOf } from './origins.js';
import { builtInParameters, type ParameterContext } from './parameter-context.js';
import { isPlainData, splitPlaceholders } from './placeholders.js';
import { readEnv, type EnvScope } from './env/read-env.js';

type ConfigPath = (string | number)[];

/** What an error names: a path in the config, or the place of something outside it. */
export type Where = ConfigPath | Place;

/** How many values one call may take from parameters. Text counts by its length. */
const MAX_EXPANDED_VALUES = 250_000;
const CHARACTERS_PER_VALUE = 64;

const BUNDLES = 'kernel.bundles';

const variableOf = (spec: string): string => spec.split(':').at(-1)!;

/** Fills placeholders in, and resolves each parameter when it is first needed. What was put in is never searched again. */
export class ParameterResolver {
  /** Hears of a variable that is not set, which then stays a placeholder. */
  onUnset: ((variable: MissingVariable) => void) | undefined;
  readonly #merged: MergedConfig;
  readonly #written: Record<string, unknown>;
  /** Built in or set from code, and taken as they are. */
  readonly #given: Map<string, unknown>;
  readonly #resolved = new Map<string, unknown>();
  readonly #bundles: () => Record<string, string>;
  readonly #scope: EnvScope;
  /** The parameters being resolved, outermost first. */
  #chain: string[] = [];
  /** Where in the config the work is, for errors. */
  #path: ConfigPath = [];
  #place: Place | undefined;
  #budget = 0;

  constructor(merged: MergedConfig, context: ParameterContext) {
    const { projectDir, bundles, env } = context;
    this.#bundles = bundles ?? (() => ({}));
    this.#merged = merged;
    this.#written = isMap(merged.values.parameters) ? merged.values.parameters : {};
    this.#given = new Map(builtInParameters(context).filter(([name]) => !Object.hasOwn(this.#written, name)));
    this.#scope = {
      env,
      projectDir,
      has: (name) => this.has(name),
      get: (name) => this.take(name),
      within: (outer, name) => this.#within(outer, this.#path, () => this.#substitute(name)),
      fail: (code, problem, fix) => this.#fail(code, problem, fix),
    };
  }

  has(name: string): boolean {
    return this.#given.has(name) || Object.hasOwn(this.#written, name) || name === BUNDLES;
  }

  /** All names, the built-in ones included. */
  #names(): string[] {
    return [...new Set([...this.#given.keys(), BUNDLES, ...Object.keys(this.#written)])];
  }

  set(name: string, value: unknown): void {
    this.#given.set(name, value);
    this.#resolved.clear();
  }

  /** Starts a call from outside: its errors name `where`, and it has a budget of its own. */
  begin(where: Where): void {
    this.#chain = [];
    this.#path = Array.isArray(where) ? [...where] : [];
    this.#place = Array.isArray(where) ? undefined : where;
    this.#budget = MAX_EXPANDED_VALUES;
  }

  /** Without `join`, a placeholder that stands alone keeps its type. */
  fill(text: string, join?: (parts: unknown[]) => string): unknown {
    const parts = this.#split(text);
    if (join) return join(parts.map((part, i) => (i % 2 === 0 ? part : this.#substitute(part))));
    if (parts.length === 3 && parts[0] === '' && parts[2] === '') return this.#substitute(parts[1]!);
    return parts.map((part, i) => (i % 2 === 0 ? part : this.#asText(this.#substitute(part), `%${part}%`))).join('');
  }

  readEnv(spec: string): unknown {
    try {
      return readEnv(spec, this.#scope);
    } catch (error) {
      if (this.onUnset === undefined || codeOf(error) !== 'ENV_NOT_FOUND') throw error;
      this.onUnset({ name: variableOf(spec), ...placeOnly(error as BundlebootError) });
      return `%env(${spec})%`;
    }
  }

  /** The variables that the placeholders in a text want in vain. */
  unsetIn(text: string): string[] {
    return splitPlaceholders(text, (name) => this.has(name)).flatMap((part, index) => {
      const spec = index % 2 === 1 ? /^env\((.+)\)$/.exec(part)?.[1] : undefined;
      return spec !== undefined && this.#lacks(spec) ? variableOf(spec) : [];
    });
  }

  #lacks(spec: string): boolean {
    try {
      this.begin({});
      if (getOwn(this.#scope.env, variableOf(spec)) === undefined) readEnv(spec, this.#scope);
      return false;
    } catch (error) {
      return codeOf(error) === 'ENV_NOT_FOUND';
    }
  }

  walk(value: unknown, depth = 0): unknown {
    if (typeof value === 'string') return value.includes('%') ? this.fill(value) : value;
    if (!isPlainData(value)) return value;
    this.#checkDepth(depth);
    const child = (entry: unknown, key: string | number): unknown => {
      this.#path.push(key);
      const resolved = this.walk(entry, depth + 1);
      this.#path.pop();
      return resolved;
    };
    if (Array.isArray(value)) return value.map(child);
    const map: Record<string, unknown> = {};
    for (const key of Object.keys(value)) {
      const name = key.includes('%') ? this.#asText(child(key, key), key) : key;
      setOwn(map, name, child(value[key], key));
    }
    return map;
  }

  #split(text: string): string[] {
    const parts = splitPlaceholders(text, (name) => this.has(name));
    if (!text.includes('%%env(') && parts.some((part) => part.includes('%env('))) {
      this.#fail('INVALID_CONFIG', 'A "%env(" is not closed.', 'Write it as in "%env(NAME)%".');
    }
    return parts;
  }

  #substitute(name: string): unknown {
    const isEnv = name.startsWith('env(') && name.endsWith(')');
    return isEnv ? this.#copy(this.readEnv(name.slice('env('.length, -1)), 0) : this.take(name);
  }

  take(name: string): unknown {
    if (this.#given.has(name)) return this.#given.get(name);
    if (!this.#resolved.has(name)) this.#resolved.set(name, this.#compute(name));
    return this.#copy(this.#resolved.get(name), 0);
  }

  #compute(name: string): unknown {
    if (name === BUNDLES && !Object.hasOwn(this.#written, name)) return this.#bundles();
    if (!this.has(name)) {
      const problem = `The parameter "${name}" is not defined.${didYouMean(name, this.#names())}`;
      this.#fail('PARAMETER_NOT_FOUND', problem, 'Define it under "parameters", or write "%%" for a percent sign.');
    }
    return this.#within(name, ['parameters', name], () => this.walk(this.#written[name]));
  }

  /** Works out `name`, unless that is under way already. */
  #within(name: string, at: ConfigPath, work: () => unknown): unknown {
    const [chain, path] = [this.#chain, this.#path];
    if (chain.includes(name)) {
      const circle = [...chain.slice(chain.indexOf(name)), name].join(' -> ');
      this.#fail('CIRCULAR_PARAMETER', `Parameters refer to each other in a circle: ${circle}.`, 'Give one a value.');
    }
    this.#checkDepth(chain.length);
    [this.#chain, this.#path] = [[...chain, name], at];
    try {
      return work();
    } finally {
      [this.#chain, this.#path] = [chain, path];
    }
  }

  /** Gives each use a value of its own, and counts it. */
  #copy(value: unknown, depth: number): unknown {
    this.#budget -= 1 + (typeof value === 'string' ? value.length / CHARACTERS_PER_VALUE : 0);
    if (this.#budget < 0) {
      const problem = `Parameters expand to more than ${MAX_EXPANDED_VALUES} values, or as much text.`;
      this.#fail('LIMIT_EXCEEDED', problem, 'Use fewer parameters that repeat other parameters.');
    }
    if (!isPlainData(value)) return value;
    this.#checkDepth(depth);
    if (Array.isArray(value)) return value.map((item) => this.#copy(item, depth + 1));
    const map: Record<string, unknown> = {};
    for (const key of Object.keys(value)) setOwn(map, key, this.#copy(value[key], depth + 1));
    return map;
  }

  #asText(value: unknown, written: string): string {
    if (typeof value === 'string') return value;
    if (typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint') return String(value);
    if (value === null || value === undefined) return '';
    return this.#fail('INVALID_CONFIG', `"${written}" is a list or a map, so it cannot be text.`, 'Use it on its own.');
  }

  #checkDepth(depth: number): void {
    if (depth < MAX_DEPTH) return;
    const problem = `Parameters or their values are nested more than ${MAX_DEPTH} levels deep.`;
    this.#fail('LIMIT_EXCEEDED', problem, 'Flatten them.');
  }

  #fail(code: ErrorCode, problem: string, fix: string): never {
    const origin = this.#place === undefined || this.#chain.length > 0 ? originOf(this.#merged, this.#path) : undefined;
    const key = origin === undefined ? '' : `In "${this.#path.join('.')}": `;
    throw new BundlebootError(code, key + problem, { ...(origin ?? this.#place), fix });
  }
}
