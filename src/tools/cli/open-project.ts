import { resolve } from 'node:path';
import type { Command } from 'commander';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { statOf } from '../../support/files/stamp.js';
import { defaultKernelDir, findProjectDir, locateProject, type Project } from '../../autoloader/project/locate.js';
import { loadDotenv } from '../../autoloader/project/dotenv.js';
import { printWarning } from './output.js';

/** From the working folder and `--kernel-dir`. */
export function kernelDirOf(command: Command): string {
  const options = command.optsWithGlobals<{ kernelDir?: string }>();
  const kernelDir = options.kernelDir === undefined ? defaultKernelDir(process.cwd()) : resolve(options.kernelDir);
  if (options.kernelDir !== undefined && !statOf(kernelDir)?.isDirectory()) {
    const fix = 'Name the folder that holds config/, relative to the working folder.';
    throw new BundlebootError('INVALID_ARGUMENT', `--kernel-dir: there is no folder ${kernelDir}.`, { fix });
  }
  return kernelDir;
}

/** The app that a command is about, in the environment of `--env`. Reads the `.env` files. */
export function openProject(command: Command, warn = printWarning): Project {
  const kernelDir = kernelDirOf(command);
  const { env } = command.optsWithGlobals<{ env?: string }>();
  return locateProject(kernelDir, loadDotenv(findProjectDir(kernelDir), env, warn));
}
