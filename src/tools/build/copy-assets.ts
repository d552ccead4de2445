import { copyFileSync, mkdirSync, renameSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { assetPath, Assets, ASSETS_PATH } from '../../autoloader/load/assets.js';
import { Resources, resourcesIn, type ResourceOwner } from '../../autoloader/load/resources.js';
import type { BootPlan } from '../../autoloader/plan/snapshot.js';
import type { Project } from '../../autoloader/project/locate.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { toProjectPath } from '../../support/files/project-path.js';
import { statOf } from '../../support/files/stamp.js';
import { TEMPORARY, writeFailed } from '../../support/files/write-files.js';
import { listFiles } from '../list-files.js';

/** The file that wins under a name. `source` is absolute. */
interface Winner {
  bundle: ResourceOwner;
  file: string;
  source: string;
}

const namesIn = (folders: string[]): string[] => [...new Set(folders.flatMap(listFiles))];

/** Exactly what the kernel would serve. */
function listAssets(resources: Resources, assets = new Assets(resources)): Winner[] {
  return resources.bundles.flatMap((bundle) =>
    namesIn(assets.foldersOf(bundle)).flatMap((file) => {
      const source = assets.find(bundle, file);
      return source === undefined ? [] : { bundle, file, source };
    }),
  );
}

/** All that code may locate. A build holds the config itself. */
function listResources(resources: Resources): Winner[] {
  const others = resources.bundles.flatMap((bundle) => {
    const folders = resources.foldersOf(bundle);
    const files = namesIn(folders).filter((file) => !/^(?:config|overrides|public)\//.test(file));
    const sourceOf = (file: string): string =>
      folders.map((each) => join(each, file)).find((each) => statOf(each)?.isFile())!;
    return files.map((file) => ({ bundle, file, source: sourceOf(file) }));
  });
  return [...others, ...listAssets(resources).map((each) => ({ ...each, file: `public/${each.file}` }))];
}

/** The hash of each asset by its URL, if there are any. */
export function hashAssets(project: Project, plan: BootPlan): Record<string, string> | undefined {
  const resources = new Resources(project, plan);
  const assets = new Assets(resources);
  const hashes = listAssets(resources, assets).map(
    ({ bundle, file, source }) => [assetPath(bundle, file), assets.hashOf(source)] as const,
  );
  return hashes.length > 0 ? Object.fromEntries(hashes) : undefined;
}

function refuseSources(project: Project, plan: BootPlan, root: string): void {
  const { dir, kernelDir, settings } = project;
  const owners = [kernelDir, ...plan.bundles.map((bundle) => bundle.dir)];
  const sources = [
    ...settings.searchFolders.map((each) => resolve(dir, each)),
    ...owners.map((each) => resourcesIn(resolve(dir, each))),
  ];
  const source = sources.find((each) => (root + sep).toLowerCase().startsWith((each + sep).toLowerCase()));
  if (source === undefined) return;
  throw new BundlebootError('INVALID_ARGUMENT', 'The copies would go among the sources in this folder.', {
    file: toProjectPath(dir, source),
    fix: 'Name a folder for output, such as public or dist.',
  });
}

/**
 * Copies the assets to where a web server with the root `folder` has them at their URLs. `forBuild` copies all
 * resources instead, to where a built app that runs alone in `folder` finds them. Returns the files, relative to it.
 */
export function copyAssets(project: Project, plan: BootPlan, folder: string, forBuild: boolean): string[] {
  const resources = new Resources(project, plan);
  const root = forBuild ? join(folder, project.kernelDir, 'Resources/overrides') : resolve(folder, `.${ASSETS_PATH}`);
  refuseSources(project, plan, root);
  return (forBuild ? listResources : listAssets)(resources).map(({ bundle, file, source }) => {
    const target = join(root, forBuild ? bundle.name : bundle.configKey, file);
    try {
      mkdirSync(dirname(target), { recursive: true });
      // A server that is running never reads half a file, and a link that stands there is not written through.
      copyFileSync(source, target + TEMPORARY);
      renameSync(target + TEMPORARY, target);
    } catch (cause) {
      throw writeFailed(toProjectPath(project.dir, target), cause);
    }
    return toProjectPath(folder, target);
  });
}
