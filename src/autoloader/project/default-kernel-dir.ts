import { path } from '../../support/files/builtins.js';
import { readAppPackageJson } from './package-json.js';
import { findProjectDir } from './project-dir.js';
import { mergeSettings } from './settings.js';

/** The `kernelDir` setting of the project at or above the folder `from`, as an absolute path. */
export function defaultKernelDir(from: string): string {
  const projectDir = findProjectDir(from);
  const { kernelDir } = mergeSettings(readAppPackageJson(projectDir));
  return typeof kernelDir === 'string' ? path.resolve(projectDir, kernelDir) : projectDir;
}
