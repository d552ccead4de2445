import { path } from '../support/files/builtins.js';
import type { ParameterContext } from './config/parameter-context.js';
import { Parameters } from './config/parameters.js';
import type { Snapshot } from './plan/snapshot.js';
import { isDebugEnvironment } from './project/environment.js';
import type { Project } from './project/locate.js';
import { writtenInRoutes } from './routing/written-in-routes.js';

/** What parameters are made from. A bundle's relative `dir` starts at the project root. */
export interface ParameterFiles extends Pick<Snapshot, 'config'>, Partial<Pick<Snapshot, 'routing'>> {
  plan: { bundles: readonly { name: string; dir: string }[] };
}

/** The parameters of an app's files. Without `env`, environment values stay placeholders. */
export function appParameters(
  { dir, kernelDir, environment, settings }: Project,
  { config, routing, plan }: ParameterFiles,
  env?: ParameterContext['env'],
  debug: boolean = isDebugEnvironment(environment),
): Parameters {
  const folders = { projectDir: dir, kernelDir: path.resolve(dir, kernelDir) };
  const bundles = (): Record<string, string> =>
    Object.fromEntries(plan.bundles.map((bundle) => [bundle.name, path.resolve(dir, bundle.dir)]));
  const parameters = new Parameters(config, { environment, debug, env, bundles, ...folders });
  parameters.expect(() => writtenInRoutes(routing?.entries ?? []));
  if (settings.actions) parameters.expect(() => [{ value: settings.ledger, place: { file: 'package.json' } }]);
  return parameters;
}
