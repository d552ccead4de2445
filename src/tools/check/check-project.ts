import { openPackage } from '../../autoloader/discovery/package.js';
import { joinPath } from '../../support/files/project-path.js';
import { Reader } from '../../support/files/reader.js';
import type { Env } from '../run-program.js';
import { pipedTexts } from '../../autoloader/project/dotenv.js';
import type { Project } from '../../autoloader/project/locate.js';
import { checkApp } from './check-app.js';
import { checkPackage, claimsToBeBundle } from './check-package.js';
import { checkRecipeFolders, checkRecipePackage, holdsRecipes } from './check-recipes.js';
import { listEnvironments } from './environments.js';
import { Findings, type Problem } from './findings.js';

export interface CheckRequest {
  /** By default it is told from the files. */
  kind?: 'app' | 'package';
  /** Check only the project's own environment. */
  isOneEnvironment?: boolean;
  mayImport: boolean;
  env: Env;
  /** The `.env` files that are named pipes, as the command has read them. */
  piped?: [path: string, text: string][];
}

export interface CheckReport {
  /** `recipes` is a package of them. */
  kind: 'app' | 'package' | 'recipes';
  environments: string[];
  /** Errors first. */
  problems: Problem[];
}

/** An app may have a manifest too, but it has no `Resources/`, and a bundle has no settings and no `config/`. */
function kindOf({ dir, kernelDir }: Project): CheckReport['kind'] {
  const reader = new Reader(dir);
  const pkg = openPackage(reader, '.');
  if (claimsToBeBundle(pkg) || ['Resources', 'resources'].some((name) => reader.kind(`${name}/config`) === 'dir'))
    return 'package';
  const isApp = pkg.json.bundleboot !== undefined || reader.kind(joinPath(kernelDir, 'config')) === 'dir';
  if (isApp) return 'app';
  return pkg.manifestFile !== undefined ? 'package' : holdsRecipes(reader) ? 'recipes' : 'app';
}

/** Finds all that would fail a boot, or surprise. It writes nothing. */
export async function checkProject(project: Project, request: CheckRequest): Promise<CheckReport> {
  for (const [path, text] of request.piped ?? []) pipedTexts.set(path, text);
  const kind = request.kind ?? kindOf(project);
  const findings = new Findings();
  const named = (await findings.attempt(() => listEnvironments(project))) ?? [];
  const environments = request.isOneEnvironment && named.length > 0 ? [project.environment] : named;
  if (kind === 'package') await checkPackage(project, environments, request, findings);
  for (const environment of kind === 'app' ? environments : []) {
    findings.environment = environment;
    await findings.attempt(() => checkApp({ ...project, environment }, request, findings));
  }
  if (kind === 'recipes') await checkRecipePackage(project, request.env, findings);
  // With no environments, the settings themselves are at fault.
  if (kind === 'app' && named.length > 0) await checkRecipeFolders(project, findings);
  return { kind, environments, problems: findings.problems };
}
