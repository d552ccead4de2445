import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { pickExport, type Namespace } from '../../support/modules/pick-export.js';
import { splitReference } from '../../support/modules/split-reference.js';
import type { Settings } from '../project/settings.js';
import type { RouteLoader } from '../routing/route-loader.js';

/** Imports the functions that the `routeLoaders` setting names. */
export async function loadRouteLoaders(
  { routeLoaders }: Settings,
  importModule: (specifier: string) => Promise<Namespace>,
): Promise<Record<string, RouteLoader>> {
  const place = { file: 'package.json' };
  const loaders = Object.entries(routeLoaders).map(async ([type, reference]) => {
    const { specifier, exportName } = splitReference(reference);
    const loader = pickExport(await importModule(specifier), exportName, place, specifier);
    if (typeof loader === 'function' && !/^class\b/.test(String(loader))) return [type, loader as RouteLoader] as const;
    throw new BundlebootError(
      'INVALID_SETTINGS',
      `The route loader for the type "${type}", ${reference}, is no plain function.`,
      {
        ...place,
        fix: 'Export a function (resource, context) that returns routes by name.',
      },
    );
  });
  return Object.fromEntries(await Promise.all(loaders));
}
