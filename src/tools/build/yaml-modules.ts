import { appParameters } from '../../autoloader/app-parameters.js';
import type { Supply } from '../../autoloader/supply.js';
import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import { messageOf } from '../../support/errors/thrown.js';
import { toProjectPath } from '../../support/files/project-path.js';
import { findGlobModules, keysByPackage, parseController, readYamlService } from '../../kernel/tooling.js';
import { splitReference } from '../../support/modules/split-reference.js';
import type { Snapshot } from '../../autoloader/plan/snapshot.js';
import { importsInConfig, importsInRoute, namesInRoute } from '../inspect/named-code.js';
import { buildRoutes } from '../../autoloader/routing/build-routes.js';
import type { RouteLoader } from '../../autoloader/routing/route-loader.js';

/** Has `supply` resolve every module that services, routes and settings name. It imports none of them. */
export async function resolveYamlModules(supply: Supply, { config, routing, plan }: Snapshot): Promise<void> {
  const { project } = supply;
  const parameters = appParameters(project, { config, plan });
  const resolveModule = async (specifier: string, root: string, place: Place): Promise<void> => {
    if (specifier.startsWith('node:')) return;
    await supply.resolveModule(specifier, root).catch((cause: unknown) => {
      throw new BundlebootError('MODULE_NOT_FOUND', `Cannot build in ${specifier}: ${messageOf(cause)}`, {
        ...place,
        cause,
      });
    });
  };
  const resolveGlob = async (glob: Parameters<typeof findGlobModules>[0], place: Place): Promise<void> => {
    for (const specifier of await findGlobModules(glob, supply)) await resolveModule(specifier, glob.root, place);
  };

  const ids = [...keysByPackage(config, 'services').values()].flat();
  for (const service of ids.map((id) => readYamlService(config, parameters, id, 0))) {
    if ('patterns' in service) await resolveGlob(service, service.place);
    else {
      for (const written of [service.module, service.factory?.module, service.configurator?.module]) {
        if (written === undefined) continue;
        const { specifier } = splitReference(String(parameters.resolve(written, service.place)));
        await resolveModule(specifier, service.root, service.place);
      }
    }
  }

  const attribute: RouteLoader = async (resource, { dir, exclude }) => {
    await resolveGlob({ patterns: [resource], exclude, root: toProjectPath(project.dir, dir) }, {});
    return {};
  };
  const routes = await buildRoutes(routing, {
    environment: project.environment,
    projectDir: project.dir,
    loaders: { attribute },
    resolve: parameters.fill,
    onUnexpanded: () => undefined,
    onUnamended: () => undefined,
  });
  for (const route of routes) {
    for (const { written, root } of namesInRoute(route)) {
      const named = parseController(written, (id) => ids.includes(id));
      if (named.kind === 'module') await resolveModule(named.specifier, root, route.source);
    }
  }
  for (const { text, root, place } of [...importsInConfig(config), ...routes.flatMap(importsInRoute)]) {
    await resolveModule(splitReference(text).specifier, root, place);
  }

  for (const reference of Object.values(project.settings.routeLoaders)) {
    await resolveModule(splitReference(reference).specifier, '.', { file: 'package.json' });
  }
}
