import { formatProblem } from '../../support/errors/bundleboot-error.js';
import { emitWarning, type Warn } from '../../support/errors/emit-warning.js';
import { path } from '../../support/files/builtins.js';
import { decodeText } from '../../support/files/decode.js';
import { readProjectFile } from '../../support/files/read-file.js';
import { statOf } from '../../support/files/stamp.js';
import { canonicalEnvironment, chooseEnvironment } from './environment.js';
import { Expansion, type Variables } from './expand-dotenv.js';
import { parseDotenv, type Assignment } from './parse-dotenv.js';

/** What named pipes gave, by absolute path. Their writer may serve only one reader, and a second would wait for ever. */
export const pipedTexts = new Map<string, string>();

function readText(projectDir: string, file: string): string {
  const absolute = path.join(projectDir, file);
  const stats = statOf(absolute);
  // A folder of this name is a Python environment.
  if (!stats?.isFile() && !stats?.isFIFO()) return '';
  const text =
    (stats.isFIFO() ? pipedTexts.get(absolute) : undefined) ?? decodeText(readProjectFile(projectDir, file), { file });
  if (stats.isFIFO()) pipedTexts.set(absolute, text);
  return text;
}

/** The files of one environment alone, later ones winning. */
export function dotenvFilesOf(environment: string): string[] {
  const long = environment === 'prod' ? ['production'] : environment === 'dev' ? ['development'] : [];
  const files = [...long, environment].map((name) => `.env.${name}`);
  return [...files, ...files.map((file) => `${file}.local`)];
}

function namedBy(assignments: Assignment[], real: Variables): string | undefined {
  const variables = new Expansion(assignments, { ...real, APP_ENV: undefined, NODE_ENV: undefined }, () => {});
  return variables.get('APP_ENV') || variables.get('NODE_ENV') || undefined;
}

/**
 * What the `.env` files add to the `real` environment, and the environment that they are read for. `.env` or
 * `.env.local` may name that when neither the caller nor the real environment does.
 */
export function readDotenv(
  projectDir: string,
  given: string | undefined,
  real: Variables,
  warn: Warn,
): { environment: string; added: Map<string, string> } {
  const read = (file: string): Assignment[] => parseDotenv(readText(projectDir, file), file, warn);
  const outer = given ?? (real.APP_ENV || real.NODE_ENV || undefined);
  const shared = read('.env');
  // Tests should give the same result on every machine.
  const isTest = canonicalEnvironment(`${outer ?? namedBy(shared, real)}`) === 'test';
  const common = isTest ? shared : [...shared, ...read('.env.local')];
  const environment = chooseEnvironment(outer ?? namedBy(common, real) ?? 'dev');
  const own = dotenvFilesOf(environment).flatMap((file) => (file === '.env.local' ? [] : read(file)));
  for (const { name, text, file, line } of own) {
    if (name !== 'APP_ENV' || (canonicalEnvironment(text) ?? environment) === environment) continue;
    const problem = `APP_ENV has no effect here: this file is read once "${environment}" is chosen.`;
    warn(formatProblem(problem, { file, line, fix: 'Set it in .env, in .env.local or in the real environment.' }));
  }
  return { environment, added: new Expansion([...common, ...own], real, warn).all() };
}

/** Fills `process.env` from the `.env` files, and returns the environment. */
export function loadDotenv(projectDir: string, given: string | undefined, warn: Warn = emitWarning): string {
  const { environment, added } = readDotenv(projectDir, given, process.env, warn);
  for (const [name, value] of added) process.env[name] = value;
  return environment;
}
