import { path } from '../../support/files/builtins.js';
import { decodeText } from '../../support/files/decode.js';
import { readProjectFile } from '../../support/files/read-file.js';
import { statOf } from '../../support/files/stamp.js';
import { chooseEnvironment } from './environment.js';

function readDotenv(projectDir: string, file: string): Record<string, string | undefined> {
  if (!statOf(path.join(projectDir, file))?.isFile()) return {};
  const bytes = readProjectFile(projectDir, file);
  // The parser of Node.js 20 takes an indented comment, or a line of spaces, for the start of the next name.
  const text = decodeText(bytes, { file }).replace(/^[ \t]+(?=#|$|(?:export )?\w+ *=)/gm, '');
  return process.getBuiltinModule('node:util').parseEnv(`${text}\n`);
}

/**
 * Fills `process.env` from `.env` and `.env.<environment>`; the real environment wins. Returns the environment, which
 * `.env` may name when neither the caller nor the real environment does.
 */
export function loadDotenv(projectDir: string, given: string | undefined): string {
  const common = readDotenv(projectDir, '.env');
  const { APP_ENV, NODE_ENV } = process.env;
  const environment = chooseEnvironment(given ?? (APP_ENV || NODE_ENV || common.APP_ENV || common.NODE_ENV || 'dev'));
  for (const [name, value] of Object.entries({ ...common, ...readDotenv(projectDir, `.env.${environment}`) })) {
    process.env[name] ??= value;
  }
  return environment;
}
