import { formatProblem } from '../../support/errors/bundleboot-error.js';
import { joinPath } from '../../support/files/project-path.js';
import type { Reader } from '../../support/files/reader.js';
import { isDebugEnvironment } from '../project/environment.js';
import type { MergedConfig } from './merged-config.js';
import type { Sources } from './sources.js';
import { findLookalikes } from './yaml-files.js';

type IsLoaded = (file: string) => boolean;

/** Symfony loads these two folders by itself. As with `findLookalikes()`, only `dev` and `test` notice a new one at once. */
function unloadedFolders(reader: Reader, { kernelDir, environment }: Sources, isLoaded: IsLoaded): string[] {
  const packages = joinPath(kernelDir, 'config/packages');
  const look = (): boolean => reader.kind(packages) === 'dir';
  if (!(isDebugEnvironment(environment) ? look() : reader.minor(look))) return [];
  const folders = { packages, 'packages/%kernel.environment%': joinPath(packages, environment) };
  return Object.entries(folders).flatMap(([resource, dir]) => {
    const names = [...(reader.list(dir)?.keys() ?? [])].filter(
      (name) => /^[^.].*\.ya?ml$/.test(name) && reader.kind(joinPath(dir, name)) === 'file',
    );
    const unloaded = names.filter((name) => !isLoaded(joinPath(dir, name)));
    if (unloaded.length === 0) return [];
    return formatProblem(`No config file imports ${unloaded.join(', ')}, so nothing in there takes effect.`, {
      file: dir,
      fix: `Add this under "imports" in config.yml: - { resource: '${resource}/*.{yml,yaml}' }`,
    });
  });
}

/** Warnings of the files that other frameworks would load, and that nothing has imported. */
export function findUnloaded(
  reader: Reader,
  sources: Sources,
  isLoaded: IsLoaded,
): Pick<MergedConfig, 'unloaded' | 'unloadedPackages'> {
  const fix = 'Config is read from config.yml: name it under "imports" there.';
  const unloadedPackages = unloadedFolders(reader, sources, isLoaded);
  const unloaded = findLookalikes(reader, sources, ['services'])
    .filter((file) => !isLoaded(file))
    .map((file) => formatProblem('No config file imports this one, so it is not loaded.', { file, fix }))
    .concat(unloadedPackages);
  return { ...(unloaded.length > 0 && { unloaded }), ...(unloadedPackages.length > 0 && { unloadedPackages }) };
}
