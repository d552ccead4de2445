import { resolve } from 'node:path';
import { PackageFinder } from '../autoloader/discovery/package-finder.js';
import { checkSettings } from '../autoloader/project/check-settings.js';
import type { Project } from '../autoloader/project/locate.js';
import { BundlebootError } from '../support/errors/bundleboot-error.js';
import { toProjectPath } from '../support/files/project-path.js';
import { Reader } from '../support/files/reader.js';
import { statOf } from '../support/files/stamp.js';

/** The absolute path of the file that the `entry` setting names, if there is that setting. */
export function entryOf(project: Project): string | undefined {
  const { entry } = project.settings;
  if (entry === undefined) return undefined;
  checkSettings(new Reader(project.dir), project);
  const file = resolve(project.dir, entry.replaceAll('\\', '/'));
  if (statOf(file)?.isFile()) return file;
  throw new BundlebootError('INVALID_SETTINGS', `The "entry" setting names ${entry}, which is no file.`, {
    file: 'package.json',
    fix: 'Name the file that starts the app, relative to the project root. If it is compiled, build it first.',
  });
}

/** The options that Node.js needs to run the entry. */
export function flagsFor(projectDir: string, entry: string): string[] {
  const runsTypeScript = process.versions.bun !== undefined || process.versions.deno !== undefined;
  if (runsTypeScript || !/\.(?:[cm]?ts|tsx)$/.test(entry)) return [];
  if (new PackageFinder(new Reader(projectDir)).find('tsx', '.') !== undefined) return ['--import', 'tsx'];
  if ((process.features as { typescript?: unknown }).typescript) return [];
  const problem = `The entry ${toProjectPath(projectDir, entry)} is TypeScript, which needs the package "tsx".`;
  throw new BundlebootError('MISSING_PEER', problem, { fix: 'Run: npm install --save-dev tsx' });
}
