import { importPlanning, type Host, type Parameters } from '../../autoloader/host.js';
import { BundlebootError, formatProblem } from '../../support/errors/bundleboot-error.js';
import { messageOf } from '../../support/errors/thrown.js';
import { isMap } from '../../support/files/json-value.js';
import { path } from '../../support/files/builtins.js';
import { joinPath, toProjectPath } from '../../support/files/project-path.js';
import { isClass } from '../../support/modules/is-class.js';
import { pickExport } from '../../support/modules/pick-export.js';
import { splitReference } from '../../support/modules/split-reference.js';
import { atPlace } from './at-place.js';
import { invalidService, type ClassGlob, type Definition, type Source } from './definition.js';
import type { ServiceClass } from './types.js';

export type ContainerHost = Pick<Host, 'projectDir' | 'importModule' | 'derive' | 'warn'>;

/** Like `Promise.all`, but of several failures it is always the first in the list that is reported. */
export async function inOrder<T>(promises: Promise<T>[]): Promise<T[]> {
  return (await Promise.allSettled(promises)).map((result) => {
    if (result.status === 'rejected') throw result.reason;
    return result.value;
  });
}

/** Imports the class, the factory and the configurator that a definition names as `module#Export`. */
export async function loadDefinition(
  definition: Definition,
  host: ContainerHost,
  parameters: Parameters,
): Promise<void> {
  const { id, module, place, factory, configurator } = definition;
  const load = async (written: string): Promise<unknown> => {
    const reference = written.includes('%') ? String(atPlace(place, () => parameters.resolve(written))) : written;
    const { specifier, exportName } = splitReference(reference);
    return pickExport(
      await importFor(`The service "${id}"`, specifier, definition, host),
      exportName,
      place,
      specifier,
    );
  };
  if (module !== undefined) {
    const Class = await load(module);
    if (typeof Class !== 'function' || Class.prototype === undefined) {
      const fix = 'Name a class, or use "factory" for a function that makes the service.';
      throw invalidService(id, `has the "class" ${module}, which is not a class.`, fix, place);
    }
    definition.Class = Class as ServiceClass;
  }
  for (const callable of [factory, configurator]) {
    if (callable?.module !== undefined) callable.holder = await load(callable.module);
  }
}

/** The modules that a glob matches, relative to its root. */
export function findGlobModules(
  { root, patterns, exclude }: Pick<ClassGlob, 'root' | 'patterns' | 'exclude'>,
  host: Pick<Host, 'derive'>,
): Promise<string[]> {
  return host.derive(`the modules matching ${JSON.stringify([root, patterns, exclude])}`, async (reader) => {
    const { globFiles } = await importPlanning('glob');
    const find = async (globs: string[]): Promise<Set<string>> => {
      const whole = globs.map((each) => (reader.kind(joinPath(root, each)) === 'dir' ? joinPath(each, '**') : each));
      return new Set((await Promise.all(whole.map((each) => globFiles(reader, root, each)))).flat());
    };
    const [found, excluded] = [await find(patterns), await find(exclude)];
    const from = path.resolve(reader.projectDir, root);
    return [...found]
      .filter((file) => !excluded.has(file) && /(?<!\.d)\.[cm]?[jt]sx?$/.test(file))
      .map((file) => `./${toProjectPath(from, path.resolve(reader.projectDir, file))}`);
  });
}

/** The classes that the files of a glob export, by file and then by export name. */
export async function loadGlob(glob: ClassGlob, host: ContainerHost): Promise<ServiceClass[]> {
  const { patterns, place } = glob;
  const specifiers = await findGlobModules(glob, host);
  const owner = `The services of ${patterns.join(', ')}`;
  const modules = await inOrder(specifiers.map((specifier) => importFor(owner, specifier, glob, host)));
  // Node.js cannot always tell the names that a CommonJS module exports; they are members of its default export.
  const values = modules.flatMap((module) =>
    Object.values({ ...(isMap(module.default) && module.default), ...module }),
  );
  const classes = values.filter((value) => isClass(value)) as ServiceClass[];
  if (classes.length === 0) {
    const fix =
      "Check the glob: it starts at the package's root, or in the app at the project root. A folder takes both .js and .ts files.";
    host.warn(formatProblem(`No file that matches ${patterns.join(', ')} exports a class.`, { ...place, fix }));
  }
  return classes;
}

async function importFor(
  owner: string,
  specifier: string,
  { root, place }: Source,
  host: ContainerHost,
): Promise<Record<string, unknown>> {
  try {
    return await host.importModule(specifier, root);
  } catch (cause) {
    const code = cause instanceof BundlebootError ? cause.code : 'LOAD_FAILED';
    throw new BundlebootError(code, `${owner} cannot load ${specifier}: ${messageOf(cause)}`, { ...place, cause });
  }
}
