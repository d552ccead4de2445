import { pathToFileURL } from 'node:url';
import { locateProject } from '../../src/autoloader/project/locate.js';
import { writeBuild } from '../../src/tools/build/write-build.js';

let builds = 0;

/** Builds in this process, and imports the build at once, so that it outlives its packages as a bundled one does. */
export async function buildHere(project, environment = 'dev') {
  const out = project.path(`dist/build-${++builds}.mjs`);
  await writeBuild(locateProject(project.dir, environment, {}), { out }, () => {});
  const build = (await import(pathToFileURL(out).href)).default;
  for (const [file, module] of build.modules) if (typeof module === 'function') build.modules.set(file, await module());
  return build;
}
