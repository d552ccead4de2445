import { loadConfig } from '../../../src/autoloader/config/load-config.js';
import { Parameters } from '../../../src/autoloader/config/parameters.js';
import { Reader } from '../../../src/support/files/reader.js';
import { buildRoutes } from '../../../src/autoloader/routing/build-routes.js';
import { readRouting } from '../../../src/autoloader/routing/read-routing.js';
import { makeProject } from '../../helpers/project.js';

/**
 * An app with the `Sources` that planning would give for it. A file named `blog:config.yml` goes into the
 * `Resources/config` of the package `blog`, whose bundle is `BlogBundle`. A copy among the files counts as edited.
 */
export function makeApp(files, { environment = 'dev', folder = 'app' } = {}) {
  const project = makeProject({}, folder);
  const sources = { environment, kernelDir: '.', config: [], routing: [], bundles: {} };
  for (const [key, content] of Object.entries(files)) {
    const [name, file] = key.split(':');
    if (file === undefined) {
      project.write({ [key]: content });
      continue;
    }
    const root = `node_modules/${name}`;
    const original = `${root}/Resources/config/${file}`;
    project.write({ [original]: content });
    sources.bundles[`${name[0].toUpperCase()}${name.slice(1)}Bundle`] = { package: name, root };
    const [, kind, specific] = /^(config|routing)(_dev)?\.yml$/.exec(file) ?? [];
    const copy = `config/bundles/${kind}/dev/${name}${specific ? '@dev' : ''}.yml`;
    if (kind) sources[kind].push({ package: name, root, original, copy, edited: copy in files });
  }
  const context = (env) => ({ environment, debug: true, projectDir: project.dir, kernelDir: project.dir, env });
  const merged = (appFiles?) => loadConfig(new Reader(project.dir), sources, appFiles);
  const tree = () => readRouting(new Reader(project.dir), sources);
  return {
    project,
    sources,
    context,
    merged,
    tree,
    config: async (env = {}) => {
      const config = throughCache(await merged());
      return new Parameters(config, context(env)).resolve(config.values, []);
    },
    async routes(options = {}) {
      const parameters = new Parameters(await merged(), context({}));
      const resolve = parameters.fill;
      return buildRoutes(throughCache(await tree()), {
        environment,
        projectDir: project.dir,
        loaders: {},
        resolve,
        ...options,
      });
    },
  };
}

const throughCache = (value) => JSON.parse(JSON.stringify(value));

export const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

export function corpusDir() {
  const dir = process.env.BUNDLEBOOT_CORPUS;
  if (!dir) throw new Error('Set BUNDLEBOOT_CORPUS to the folder that holds the corpus.');
  return dir;
}
