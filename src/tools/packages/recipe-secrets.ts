import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import type { Snapshot } from '../../autoloader/plan/snapshot.js';
import type { Project } from '../../autoloader/project/locate.js';
import { parseDotenv } from '../../autoloader/project/parse-dotenv.js';
import { statOf } from '../../support/files/stamp.js';
import { appendLines, ignoreLocalEnv, LOCAL_ENV, readLines } from '../append-lines.js';
import { missingVariables } from '../inspect/missing-variables.js';

/**
 * Makes up each `*_SECRET` that the recipe of `name` wants and the app lacks, and sets it in this process. A package's
 * own config gets none: its secret may be one that a provider issues.
 */
export function makeSecrets(project: Project, snapshot: Snapshot, name: string): Map<string, string> {
  const secrets = new Map<string, string>();
  const hasRecipe = Object.hasOwn(snapshot.plan.sources.recipes ?? {}, name);
  // A pipe is a secret manager's.
  if (!hasRecipe || statOf(join(project.dir, LOCAL_ENV))?.isFile() === false) return secrets;
  // In test the file is not loaded, and a second value would replace the one that is in use elsewhere.
  const written = parseDotenv(readLines(project.dir, LOCAL_ENV).join('\n'), LOCAL_ENV, () => undefined);
  for (const { name: variable, package: owner } of missingVariables(project, snapshot)) {
    if (owner !== name || !/^\w+_SECRET$/.test(variable) || written.some((each) => each.name === variable)) continue;
    // Some plugins take a secret as text, and some as 32 bytes in Base64.
    secrets.set(variable, (process.env[variable] = randomBytes(32).toString('base64')));
  }
  return secrets;
}

/** Returns their names. */
export function saveSecrets(projectDir: string, secrets: ReadonlyMap<string, string>): string[] {
  if (secrets.size === 0) return [];
  ignoreLocalEnv(projectDir);
  const lines = [...secrets].map(([name, value]) => `${name}=${value}`);
  appendLines(projectDir, LOCAL_ENV, lines, 0o600);
  return [...secrets.keys()];
}
