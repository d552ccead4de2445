import { resolve } from 'node:path';
import type { Command } from 'commander';
import { BundlebootError } from '../errors/bundleboot-error.js';
import { statOf } from '../files/stamp.js';
import { defaultKernelDir } from '../project/default-kernel-dir.js';
import { loadDotenv } from '../project/dotenv.js';
import { locateProject, type Project } from '../project/locate.js';
import { findProjectDir } from '../project/project-dir.js';

/** The app that a command is about, from the working folder, `--kernel-dir` and `--env`. Reads the `.env` files. */
export function openProject(command: Command): Project {
  const options = command.optsWithGlobals<{ env?: string; kernelDir?: string }>();
  const kernelDir = options.kernelDir === undefined ? defaultKernelDir(process.cwd()) : resolve(options.kernelDir);
  if (options.kernelDir !== undefined && !statOf(kernelDir)?.isDirectory()) {
    const fix = 'Name the folder that holds config/, relative to the working folder.';
    throw new BundlebootError('INVALID_ARGUMENT', `--kernel-dir: there is no folder ${kernelDir}.`, { fix });
  }
  return locateProject(kernelDir, loadDotenv(findProjectDir(kernelDir), options.env));
}
