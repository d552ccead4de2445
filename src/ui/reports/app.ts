import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { makePlan } from '../../plan/make-plan.js';
import { canonicalEnvironment } from '../../project/environment.js';
import type { AppInfo } from '../protocol.js';
import { projectOf, type Site } from '../site.js';

async function namedInManifests(site: Site): Promise<string[]> {
  const { declared } = await makePlan(projectOf(site));
  return declared.flatMap(({ environments }) => environments.filter((name) => name !== 'all'));
}

async function namedByFiles({ kernelDir }: Site): Promise<string[]> {
  const files = await readdir(join(kernelDir, 'config'));
  return files.flatMap((file) => /^(?:config|routing)_(.+)\.ya?ml$/.exec(file)?.[1] ?? []);
}

/** Never fails: the page needs it to show any other view, and those report what is broken. */
export async function reportApp(site: Site): Promise<AppInfo> {
  const { dir, environment } = site;
  const published = readdir(join(site.kernelDir, 'config/bundles/config'));
  const lists = await Promise.all(
    [namedInManifests(site), namedByFiles(site), published].map((each) => each.catch(() => [])),
  );
  const others = [environment, ...lists.flat()].flatMap((name) => canonicalEnvironment(name) ?? []).sort();
  const name = await Promise.resolve(site)
    .then((each) => projectOf(each).name)
    .catch(() => undefined);
  return { name: name ?? basename(dir), environment, environments: [...new Set(['dev', 'test', 'prod', ...others])] };
}
