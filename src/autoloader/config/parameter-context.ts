import { path } from '../../support/files/builtins.js';

export interface ParameterContext {
  environment: string;
  debug: boolean;
  /** Absolute. */
  projectDir: string;
  /** Absolute. */
  kernelDir: string;
  /** Gives `kernel.bundles`, which few apps ask for. */
  bundles?: () => Record<string, string>;
  /** `undefined` leaves `%env(...)%` as placeholders. */
  env: Record<string, string | undefined> | undefined;
}

export function builtInParameters({
  environment,
  debug,
  projectDir,
  kernelDir,
}: ParameterContext): [string, unknown][] {
  return Object.entries({
    'kernel.environment': environment,
    'kernel.debug': debug,
    'kernel.root_dir': kernelDir,
    'kernel.project_dir': projectDir,
    'kernel.cache_dir': path.join(projectDir, '.bundleboot', 'cache', environment),
    'kernel.logs_dir': path.join(projectDir, 'var', 'log'),
  });
}
