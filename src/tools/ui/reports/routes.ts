import { loadConfig } from '../../../autoloader/config/load-config.js';
import type { MergedConfig } from '../../../autoloader/config/merged-config.js';
import { formatPlace, formatProblem } from '../../../support/errors/bundleboot-error.js';
import { codeOf } from '../../../support/errors/thrown.js';
import { summarizeOptions } from '../../../kernel/tooling.js';
import { makePlan } from '../../../autoloader/plan/make-plan.js';
import { listRoutes, type RouteList } from '../../inspect/route-list.js';
import { readRouting } from '../../../autoloader/routing/read-routing.js';
import type { Route } from '../../../autoloader/routing/route.js';
import type { RouteInfo, RoutesReport } from '../protocol.js';
import { projectOf, type Site } from '../site.js';

const NO_CONFIG: MergedConfig = { values: {}, origins: '', warnings: [] };

/** A broken config stops the routes only if they use one of its parameters. */
export async function readRoutes(site: Site): Promise<RouteList> {
  const project = projectOf(site);
  const { reader, plan } = await makePlan(project);
  const routing = await readRouting(reader, plan.sources);
  const loading = loadConfig(reader, plan.sources);
  const config = await loading.catch(() => NO_CONFIG);
  try {
    const list = await listRoutes(project, { plan, config, routing });
    return { ...list, warnings: [...routing.warnings, ...list.warnings] };
  } catch (error) {
    if (codeOf(error) === 'PARAMETER_NOT_FOUND') await loading;
    throw error;
  }
}

function describeRoute(route: Route): RouteInfo {
  const { name, methods, path, host, schemes, condition, requirements, defaults, source } = route;
  return {
    name,
    methods,
    path,
    controller: typeof defaults._controller === 'string' ? defaults._controller : '',
    limits: [
      ...Object.entries(requirements).map(([placeholder, pattern]) => `${placeholder}: ${pattern}`),
      host && `host ${host}`,
      schemes.length > 0 ? `${schemes.join(', ')} only` : '',
      condition && `if ${condition}`,
      ...summarizeOptions(route),
    ].filter(Boolean),
    source: { package: source.package, place: formatPlace(source) },
  };
}

export async function reportRoutes(site: Site): Promise<RoutesReport> {
  const { routes, unexpanded, warnings } = await readRoutes(site);
  const hidden = unexpanded.map(({ name, type, source }) =>
    formatProblem(`The routes of "${name}" are not shown: their loader, "${type}", is code.`, source),
  );
  return { routes: routes.map(describeRoute), warnings: [...warnings, ...hidden] };
}
