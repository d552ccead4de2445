import type { ErrorCode } from '../../../support/errors/error-code.js';
import { secrets } from '../../../support/errors/secrets.js';
import { didYouMean } from '../../../support/errors/suggest.js';
import { codeOf } from '../../../support/errors/thrown.js';
import { getOwn, valuesIn } from '../../../support/files/json-value.js';
import { MAX_DEPTH } from '../../../support/files/limits.js';
import { PROCESSORS, type Refuse } from './env-processors.js';
import { splitPlaceholders } from '../placeholders.js';

/** What reading `%env(...)%` needs from the parameters around it. */
export interface EnvScope {
  env: Record<string, string | undefined> | undefined;
  projectDir: string;
  has(parameter: string): boolean;
  get(parameter: string): unknown;
  /** The value of what stands between two percent signs, as a step of working out `outer`. */
  within(outer: string, name: string): unknown;
  fail(code: ErrorCode, problem: string, fix: string): never;
}

type Step = [processor: string, argument: string];

const WITH_ARGUMENT = ['key', 'default'];
const SECRET_NAME = /SECRET|PASSW|(?:TOKEN|PASS|CREDENTIALS?|KEY|PIN)(?:_FILE)?$/i;

/** The value of `processor:...:NAME`, or its placeholder where there is no environment to read. */
export function readEnv(spec: string, scope: EnvScope): unknown {
  const { steps, name } = parseSpec(spec, scope);
  if (scope.env === undefined) return `%env(${spec})%`;
  // A fallback is no secret. The tools pass a copy of the environment only to learn what is missing.
  const isSecret = scope.env === process.env && getOwn(scope.env, name) && name !== 'APP_ENV' && name !== 'NODE_ENV';
  if (isSecret) secrets.add(scope.env[name]!, `%env(${spec})%`, SECRET_NAME.test(name));
  const value = evaluate(steps, name, scope);
  for (const each of isSecret ? valuesIn(value) : []) {
    if (typeof each === 'string') secrets.add(each, `%env(${spec})%`, each === value && SECRET_NAME.test(name));
  }
  return value;
}

function parseSpec(spec: string, scope: EnvScope): { steps: Step[]; name: string } {
  const invalid = (problem: string): never =>
    scope.fail('INVALID_CONFIG', `"%env(${spec})%" ${problem}`, 'Write it as in "%env(int:PORT)%".');
  const words = spec.split(':');
  const name = words.pop()!;
  if (!/^[\w.-]+$/.test(name)) invalid('does not end in the name of a variable.');
  if (words.length > MAX_DEPTH) invalid('has too many processors.');
  const steps: Step[] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (WITH_ARGUMENT.includes(word)) {
      steps.push([word, words.shift() ?? invalid(`lacks the argument of "${word}", as in "${word}:name:${name}".`)]);
    } else if (Object.hasOwn(PROCESSORS, word) || word === 'resolve') {
      steps.push([word, '']);
    } else {
      const known = [...Object.keys(PROCESSORS), 'resolve', ...WITH_ARGUMENT];
      invalid(`has the unknown processor "${word}".${didYouMean(word, known) || ` There are ${known.join(', ')}.`}`);
    }
  }
  return { steps, name };
}

function evaluate([step, ...inner]: Step[], name: string, scope: EnvScope): unknown {
  if (step === undefined) return readVariable(name, scope);
  const [processor, argument] = step;
  if (processor === 'default') return withDefault(argument, inner, name, scope);
  const refuse: Refuse = (problem, code = 'INVALID_ENV_VALUE') =>
    scope.fail(code, `The value of the environment variable ${name} ${problem}.`, `Correct ${name}.`);
  const value = evaluate(inner, name, scope);
  if (processor === 'key') {
    if (typeof value !== 'object' || value === null) return refuse('is no map or list, which "key" needs');
    const entry = getOwn(value as Record<string, unknown>, argument);
    return entry === undefined ? refuse(`has no key "${argument}"`, 'ENV_NOT_FOUND') : entry;
  }
  if (value === null && processor !== 'bool' && processor !== 'not') return null;
  if (processor === 'resolve') return fillIn(asText(value), name, scope, refuse);
  return PROCESSORS[processor]!(asText(value ?? ''), refuse, scope.projectDir);
}

/** An error does not say which name is wrong, since that is a piece of the value. */
function fillIn(text: string, name: string, scope: EnvScope, refuse: Refuse): string {
  const parts = splitPlaceholders(text, (each) => scope.has(each)).map((part, index) => {
    if (index % 2 === 0) return part;
    if (!scope.has(part) && !/^env\([\w:.-]+\)$/.test(part)) {
      refuse('names a parameter that is not defined; a percent sign is written "%%"', 'PARAMETER_NOT_FOUND');
    }
    const value = scope.within(`env(resolve:${name})`, part) ?? '';
    return typeof value === 'object' ? refuse('names a parameter that is a list or a map') : asText(value);
  });
  return parts.join('');
}

function withDefault(parameter: string, inner: Step[], name: string, scope: EnvScope): unknown {
  // Fails on a misspelt fallback now, not on the day that it is needed.
  if (parameter !== '' && !scope.has(parameter)) scope.get(parameter);
  try {
    // A blank variable counts as unset before `int` or `json` can refuse it.
    const isBlank = getOwn(scope.env, name) === '' && !inner.some(([processor]) => processor === 'default');
    const value = isBlank ? '' : evaluate(inner, name, scope);
    if (value !== '' && value !== null) return value;
  } catch (error) {
    if (codeOf(error) !== 'ENV_NOT_FOUND') throw error;
  }
  return parameter === '' ? null : scope.get(parameter);
}

/** A fallback becomes text, so that a value has one type whether or not the variable is set. */
function readVariable(name: string, scope: EnvScope): string | null {
  const value = getOwn(scope.env, name);
  if (value !== undefined) return value;
  if (!scope.has(`env(${name})`)) {
    const fix = `Set it, add it to .env, or give it a fallback as the parameter "env(${name})".`;
    scope.fail('ENV_NOT_FOUND', `The environment variable ${name} is not set.`, fix);
  }
  const fallback = scope.get(`env(${name})`) ?? null;
  return fallback === null ? null : asText(fallback);
}

function asText(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}
