import { dirname, join } from 'node:path';
import { detect, getUserAgent } from 'package-manager-detector/detect';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { Reader } from '../../support/files/reader.js';
import { statOf } from '../../support/files/stamp.js';
import { runVisibly, type Env } from '../run-program.js';

const COMMANDS = {
  npm: {
    add: ['install', '--no-fund', '--save'],
    remove: ['uninstall', '--no-fund', '--save'],
    install: ['install', '--no-fund', '--no-audit', '--prefer-offline'],
  },
  pnpm: {
    add: ['add', '--ignore-workspace-root-check'],
    remove: ['remove'],
    install: ['install', '--no-frozen-lockfile', '--prefer-offline'],
  },
  yarn: { add: ['add'], remove: ['remove'], install: ['install'] },
  bun: { add: ['add'], remove: ['remove'], install: ['install'] },
};

export interface PackageManager {
  name: keyof typeof COMMANDS;
  /** The folder with the lock file: the workspace's root, or else the project's. */
  root: string;
  /** `-D` and `-E` mean the same to all of them. */
  run(command: 'add' | 'remove' | 'install', args: string[], signal?: AbortSignal): Promise<void>;
}

const textIn = (dir: string, file: string): string => new Reader(dir).read(file)?.toString() ?? '';

function findWorkspaceRoot(projectDir: string): string {
  for (let dir = projectDir; dir !== dirname(dir); dir = dirname(dir)) {
    if (statOf(join(dir, 'pnpm-workspace.yaml'))) return dir;
    if (statOf(join(dir, 'package.json')) && /"workspaces"\s*:/.test(textIn(dir, 'package.json'))) return dir;
  }
  return projectDir;
}

/** By the lock file, the `packageManager` field, what is installed, or who started this process; else npm. */
export async function detectPackageManager(projectDir: string, env: Env): Promise<PackageManager> {
  const root = findWorkspaceRoot(projectDir);
  const strategies = ['lockfile', 'packageManager-field', 'devEngines-field', 'install-metadata'] as const;
  const found = await detect({ cwd: projectDir, stopDir: root, strategies: [...strategies] });
  const detected = found?.name ?? getUserAgent()?.split('@')[0] ?? 'npm';
  if (!Object.hasOwn(COMMANDS, detected)) {
    throw new BundlebootError('PACKAGE_MANAGER_FAILED', `The app uses ${detected}, not npm, pnpm, Yarn or Bun.`, {
      fix: `Add or remove the package with ${detected}, and run "bundleboot sync".`,
    });
  }
  const name = detected as PackageManager['name'];
  const isClassicRoot =
    name === 'yarn' && root === projectDir && textIn(root, 'yarn.lock').includes('yarn lockfile v1');
  return {
    name,
    root,
    run(command, args, signal) {
      const flags = isClassicRoot && command !== 'install' ? ['--ignore-workspace-root-check'] : [];
      const options = { cwd: projectDir, env: { ...env, YARN_ENABLE_IMMUTABLE_INSTALLS: 'false' }, signal };
      return runVisibly(name, [...COMMANDS[name][command], ...flags, ...args], options);
    },
  };
}
