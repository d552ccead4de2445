import { appParameters } from '../../autoloader/app-parameters.js';
import { MISSING_UP_FIX } from '../../autoloader/actions/run-migrations.js';
import type { PlacedReference } from '../../autoloader/config/config-references.js';
import { originOf } from '../../autoloader/config/origins.js';
import { placeOnly, type Place } from '../../support/errors/bundleboot-error.js';
import { getOwn, isMap } from '../../support/files/json-value.js';
import { joinPath } from '../../support/files/project-path.js';
import type { Reader } from '../../support/files/reader.js';
import { findGlobModules, parseController, readYamlService } from '../../kernel/tooling.js';
import { splitReference } from '../../support/modules/split-reference.js';
import type { BootPlan, Migration, Snapshot } from '../../autoloader/plan/snapshot.js';
import type { Project } from '../../autoloader/project/locate.js';
import { importsInRoute, namesInRoute } from '../inspect/named-code.js';
import { importType, type RouteEntry } from '../../autoloader/routing/route-tree.js';
import type { Route } from '../../autoloader/routing/route.js';

/** An export that a boot will ask for. */
export interface ModuleUse {
  /** Who asks, as the start of a sentence. */
  user: string;
  place: Place;
  /** The folder that `specifier` resolves from. */
  root: string;
  specifier: string;
  exportName: string;
  /** What to do if the export is missing, where its name is not the user's to choose. */
  exportFix?: string;
  /** The specifier to try if that module does not have the export. */
  fallback?: string;
  /** It must have one of these methods. */
  methods?: string[];
}

/** A module that planning has resolved to a project path. */
const resolved = (module: string): Pick<ModuleUse, 'root' | 'specifier'> => ({ root: '.', specifier: `./${module}` });

export function usesOfMigrations(packageName: string, migrations: Migration[] = []): ModuleUse[] {
  return migrations.map(({ name, module }) => {
    const place = { package: packageName, file: module };
    return { user: `The migration ${name}`, place, ...resolved(module), exportName: 'up', exportFix: MISSING_UP_FIX };
  });
}

export function usesInPlan({ bundles, packages }: BootPlan): ModuleUse[] {
  return [
    ...bundles.map(({ name, package: owner, manifest, module, exportName }) => {
      return { user: name, place: { package: owner, file: manifest }, ...resolved(module), exportName };
    }),
    ...packages.flatMap(({ name, actionManager }) => {
      if (actionManager === undefined) return [];
      const { manifest, module, fallback, exportName } = actionManager;
      const address = { ...resolved(module), fallback: fallback && resolved(fallback).specifier, exportName };
      return { user: 'The action manager', place: { package: name, file: manifest }, ...address };
    }),
    ...packages.flatMap(({ name, migrations }) => usesOfMigrations(name, migrations)),
  ];
}

/** Throws if the service's definition is invalid. */
export function usesOfService(project: Project, { config, plan }: Snapshot, id: string): ModuleUse[] {
  const parameters = appParameters(project, { config, plan });
  const definition = readYamlService(config, parameters, id, 0);
  if ('patterns' in definition) return [];
  const { module, factory, configurator, place, root } = definition;
  return [module, factory?.module, configurator?.module]
    .flatMap((written) => (written === undefined ? [] : String(parameters.resolve(written))))
    .filter((reference) => !reference.includes('%'))
    .map((reference) => ({ user: `The service "${id}"`, place, root, ...splitReference(reference) }));
}

/** Nothing for a controller that is a service: those may be defined in code. */
function usesOfName({ plan, config }: Snapshot, { name, source }: Route, written: string, root: string): ModuleUse[] {
  const place = placeOnly(source);
  const user = `The route "${name}"`;
  const { services } = config.values;
  const controller = parseController(written, (id) => isMap(services) && getOwn(services, id) !== undefined);
  if (controller.kind === 'service') return [];
  if (controller.kind === 'module') {
    const { specifier, exportName, method } = controller;
    return [{ user, place, root, specifier, exportName, methods: method === undefined ? undefined : [method] }];
  }
  const { exportName, methods } = controller;
  const bundles = plan.bundles.filter((bundle) => bundle.name === controller.bundle);
  return bundles.map(({ module }) => ({ user, place, ...resolved(module), exportName, methods }));
}

export function usesOfImports(references: PlacedReference[]): ModuleUse[] {
  return references
    .filter(({ text }) => !text.startsWith('node:'))
    .map(({ text, root, place }) => ({ user: `"!import ${text}"`, place, root, ...splitReference(text) }));
}

export function usesOfRoute(snapshot: Snapshot, route: Route): ModuleUse[] {
  const named = namesInRoute(route).flatMap(({ written, root }) => usesOfName(snapshot, route, written, root));
  return [...named, ...usesOfImports(importsInRoute(route))];
}

export function allEntries(entries: RouteEntry[]): RouteEntry[] {
  return entries.flatMap((entry) => [entry, ...allEntries(entry.entries ?? [])]);
}

/** The modules that globs of services and imports of controllers find. */
export async function listScannedModules(reader: Reader, { config, routing }: Snapshot): Promise<string[]> {
  const { services } = config.values;
  const scans = [
    ...Object.entries(isMap(services) ? services : {}).flatMap(([id, service]) =>
      isMap(service)
        ? { dir: originOf(config, ['services', id])!.root, resource: service.resource, exclude: service.exclude }
        : [],
    ),
    ...allEntries(routing.entries).flatMap(({ definition, dir = '.' }) =>
      importType(definition) === 'attribute' ? { dir, resource: definition.resource, exclude: definition.exclude } : [],
    ),
  ];
  const globs = (patterns: unknown): string[] =>
    [patterns].flat().filter((each): each is string => typeof each === 'string' && each !== '');
  const modules: string[] = [];
  for (const { dir, resource, exclude } of scans) {
    const glob = { root: dir, patterns: globs(resource), exclude: globs(exclude) };
    const found = await findGlobModules(glob, { derive: (_, compute) => compute(reader) });
    modules.push(...found.map((specifier) => joinPath(dir, specifier)).filter((file) => /\.[cm]?js$/.test(file)));
  }
  return modules;
}
