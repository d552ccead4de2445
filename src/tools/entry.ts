import { resolve } from 'node:path';
import { checkSettings } from '../autoloader/project/check-settings.js';
import type { Project } from '../autoloader/project/locate.js';
import { BundlebootError } from '../support/errors/bundleboot-error.js';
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
