import { path } from '../support/files/builtins.js';
import { Parameters, type ParameterContext } from './config/parameters.js';
import type { Snapshot } from './plan/snapshot.js';
import { isDebugEnvironment } from './project/environment.js';
import type { Project } from './project/locate.js';
import { writtenInRoutes } from './routing/written-in-routes.js';

/** The parameters of an app's files. Without `env`, environment values stay placeholders. */
export function appParameters(
  { dir, kernelDir, environment, settings }: Project,
  { config, routing }: Pick<Snapshot, 'config'> & Partial<Pick<Snapshot, 'routing'>>,
  env?: ParameterContext['env'],
  debug: boolean = isDebugEnvironment(environment),
): Parameters {
  const folders = { projectDir: dir, kernelDir: path.resolve(dir, kernelDir) };
  const parameters = new Parameters(config, { environment, debug, env, ...folders });
  parameters.expect(() => writtenInRoutes(routing?.entries ?? []));
  if (settings.actions) parameters.expect(() => [{ value: settings.ledger, place: { file: 'package.json' } }]);
  return parameters;
}
