import { BundlebootError } from '../../support/errors/bundleboot-error.js';

/** Environment names become folder names, so they are plain words, and none that Windows reserves. */
const PLAIN_WORD = /^(?!(?:con|prn|aux|nul|com\d|lpt\d)$)[a-z0-9][a-z0-9_-]{0,63}$/;

/** The one spelling of an environment's name, or `undefined` if it is no plain word. */
export function canonicalEnvironment(name: string): string | undefined {
  const word = name.trim().toLowerCase();
  if (!PLAIN_WORD.test(word)) return undefined;
  return word === 'development' ? 'dev' : word === 'production' ? 'prod' : word;
}

/** The environment to boot in: the given one, else `APP_ENV`, `NODE_ENV` or `dev`. */
export function chooseEnvironment(given: string | undefined): string {
  const name: unknown = given ?? (process.env.APP_ENV || process.env.NODE_ENV || 'dev');
  const environment = typeof name === 'string' ? canonicalEnvironment(name) : undefined;
  if (environment !== undefined) return environment;
  throw new BundlebootError('INVALID_ENVIRONMENT', `The environment name ${JSON.stringify(name)} is no plain word.`, {
    fix: 'Use letters, digits, "_" and "-", as in "dev", "prod" or "stage_eu".',
  });
}

export function isDebugEnvironment(environment: string): boolean {
  return environment === 'dev' || environment === 'test';
}
