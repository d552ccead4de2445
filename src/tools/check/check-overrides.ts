import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Resources, resourcesIn, type ResourceOwner } from '../../autoloader/load/resources.js';
import { namesOfUnloaded } from '../../autoloader/plan/bundle-names.js';
import type { BootPlan } from '../../autoloader/plan/snapshot.js';
import type { Project } from '../../autoloader/project/locate.js';
import { didYouMean, nearMiss } from '../../support/errors/suggest.js';
import { toProjectPath } from '../../support/files/project-path.js';
import { statOf } from '../../support/files/stamp.js';
import { listFiles } from '../list-files.js';
import type { Findings } from './findings.js';

const namesIn = (folder: string): string[] =>
  statOf(folder)?.isDirectory() ? readdirSync(folder).filter((name) => !name.startsWith('.')) : [];

/** Where people put what belongs in `overrides` below `resources`. Symfony has used the first and the last. */
function lookalikesOf(resources: string): string[] {
  const slips = namesIn(resources).filter(
    (name) => name.toLowerCase() !== 'overrides' && nearMiss(name, ['overrides']),
  );
  const places = ['.', ...slips, '../overrides', '../config/Resources/overrides', '../templates/bundles'];
  return places.map((each) => join(resources, each));
}

/** The bundle whose folder of overrides is `name` by a slip, or which is known by that name elsewhere. */
function hintFor(name: string, { bundles }: BootPlan, others: string[]): string {
  const alias = bundles.find((each) => [each.configKey, ...each.package.split('/')].includes(name));
  const names = [...bundles.map((each) => each.name), ...others];
  return didYouMean(alias?.name ?? name, names) || didYouMean(`${name}Bundle`, names);
}

/** Warns of overrides that replace nothing. Of a package, only its own are looked at. */
export function checkOverrides(project: Project, plan: BootPlan, isPackage: boolean, findings: Findings): void {
  const resources = new Resources(project, plan);
  const off = new Set(namesOfUnloaded(plan));
  const warn = (path: string, problem: string, fix: string): void =>
    findings.add('warning', 'UNUSED_OVERRIDE', problem, { file: toProjectPath(project.dir, path), fix });

  const checkFiles = (folder: string, bundle: ResourceOwner): void => {
    const folders = resources.foldersOf(bundle);
    if (!folders.includes(folder)) {
      const fix = `Add "overrides": ["${bundle.name}"] to its entry in the manifest.`;
      return warn(folder, `These files are never used, since this package does not override ${bundle.name}.`, fix);
    }
    const below = folders.slice(folders.indexOf(folder) + 1);
    for (const file of listFiles(folder).filter((each) => !below.some((lower) => statOf(join(lower, each))))) {
      const hint = didYouMean(file, below.flatMap(listFiles));
      const fix = 'Give it the path that the original has in its Resources folder, or delete it.';
      warn(join(folder, file), `It overrides nothing: ${bundle.name} has no Resources/${file}.${hint}`, fix);
    }
  };

  for (const dir of new Set(isPackage ? ['.'] : [project.kernelDir, ...plan.bundles.map((each) => each.dir)])) {
    const own = resourcesIn(resolve(project.dir, dir));
    const root = join(own, 'overrides');
    for (const folder of lookalikesOf(own)) {
      for (const name of namesIn(folder).filter((each) => plan.bundles.some((bundle) => bundle.name === each))) {
        const fix = `Move it to ${toProjectPath(project.dir, join(root, name))}, and lay it out like that bundle's Resources folder.`;
        warn(join(folder, name), `It overrides nothing: overrides of ${name} are not looked for here.`, fix);
      }
    }
    // A bundle may override one that is not installed.
    const meant = plan.bundles.flatMap((each) => (each.dir === dir ? each.overrides : []));
    const isOff = isPackage && !plan.bundles.some((each) => each.dir === dir);
    for (const name of isOff ? [] : namesIn(root)) {
      const bundle = plan.bundles.find((each) => each.name === name);
      if (bundle !== undefined) checkFiles(join(root, name), bundle);
      else if (!off.has(name) && !meant.includes(name)) {
        const hint = hintFor(name, plan, meant);
        warn(join(root, name), `It overrides nothing: there is no bundle ${name}.${hint}`, 'Rename it, or delete it.');
      }
    }
  }
}
