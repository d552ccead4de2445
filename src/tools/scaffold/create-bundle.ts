import { resolve } from 'node:path';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { toProjectPath } from '../../support/files/project-path.js';
import { Reader } from '../../support/files/reader.js';
import { makePlan } from '../../autoloader/plan/make-plan.js';
import type { Project } from '../../autoloader/project/locate.js';
import { localBundle } from './bundle-template.js';
import { deriveNames, type Names } from './names.js';
import { bundlePackage } from './package-template.js';
import { writeNew, type Files } from './write-new.js';

export interface CreateReport {
  bundle: string;
  package: string;
  routePath: string;
  /** Relative to the working folder, as are the files. */
  dir: string;
  created: string[];
}

function write(target: string, names: Names, files: Files): CreateReport {
  const dir = toProjectPath(process.cwd(), target);
  const reader = new Reader(target);
  if (reader.kind('.') === 'file' || reader.list('.')?.size) {
    throw new BundlebootError('ALREADY_EXISTS', `${dir} exists already.`, {
      fix: 'Choose another name, or move that away.',
    });
  }
  writeNew(target, files);
  const created = Object.keys(files).map((file) => `${dir}/${file}`);
  return { bundle: names.bundle, package: names.package, routePath: names.path, dir, created };
}

/** In the app's first search folder. */
export async function createLocalBundle(project: Project, name: string): Promise<CreateReport> {
  const names = deriveNames(name);
  const { declared } = await makePlan(project);
  const [folder] = project.settings.searchFolders;
  if (folder === undefined) {
    const fix = 'Put a folder such as "bundles" into that setting.';
    throw new BundlebootError('INVALID_SETTINGS', '"searchFolders" is empty, so no local bundle would load.', { fix });
  }
  const namesake = declared.find(
    (each) => each.name === names.bundle || each.main.target.packageName === names.package,
  );
  if (namesake !== undefined) {
    const problem = `The app has ${namesake.name} already, from ${namesake.main.target.packageName}.`;
    throw new BundlebootError('ALREADY_EXISTS', problem, { fix: 'Choose another name.' });
  }
  return write(resolve(project.dir, folder.replaceAll('\\', '/'), names.folder), names, localBundle(names));
}

/** In a new folder below the working folder. */
export function createPackage(name: string): CreateReport {
  const names = deriveNames(name);
  return write(resolve(names.folder), names, bundlePackage(names));
}
