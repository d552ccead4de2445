import { resolveModule } from '../../autoloader/discovery/resolve-module.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { isMap } from '../../support/files/json-value.js';
import type { Reader } from '../../support/files/reader.js';
import { RouteMatcher } from '../../autoloader/routing/urls/matcher.js';
import { createImporter, type Importer } from '../../support/modules/import-file.js';
import { pickExport } from '../../support/modules/pick-export.js';
import type { Snapshot } from '../../autoloader/plan/snapshot.js';
import type { Project } from '../../autoloader/project/locate.js';
import { importsInConfig } from '../inspect/named-code.js';
import { listRoutes } from '../inspect/route-list.js';
import { usesOfImports, usesOfRoute, usesOfService, type ModuleUse } from './module-uses.js';

/** A parameter may be set in code, where the tools cannot see it. */
export const mayBeSetInCode = ({ code }: BundlebootError): boolean => code === 'PARAMETER_NOT_FOUND';

/** Finds the modules and exports that manifests, services and routes name but that are not there. */
export class ModuleCheck {
  /** Each use that resolved, with its file. */
  readonly found: { use: ModuleUse; file: string }[] = [];
  readonly #project: Project;
  readonly #mayImport: (file: string) => boolean;
  readonly #importFile: Importer;

  /** A module that may not be imported is only searched for the names. */
  constructor(project: Project, mayImport: (file: string) => boolean) {
    this.#project = project;
    this.#mayImport = mayImport;
    this.#importFile = createImporter(project.dir);
  }

  /** Checks `planned` and what the YAML names. `matters` chooses by package; the app's own files have none. */
  async check(
    reader: Reader,
    snapshot: Snapshot,
    planned: ModuleUse[],
    matters: (owner: string | undefined) => boolean = () => true,
  ): Promise<BundlebootError[]> {
    const project = { ...this.#project, environment: snapshot.plan.environment };
    const faults: BundlebootError[] = [];
    const attempt = async (work: () => unknown): Promise<void> => {
      try {
        await work();
      } catch (error) {
        if (!(error instanceof BundlebootError)) throw error;
        if (matters(error.package) && !mayBeSetInCode(error)) faults.push(error);
      }
    };
    const uses = [...planned, ...usesOfImports(importsInConfig(snapshot.config))];
    const { services } = snapshot.config.values;
    for (const id of Object.keys(isMap(services) ? services : {})) {
      await attempt(() => uses.push(...usesOfService(project, snapshot, id)));
    }
    await attempt(async () => {
      for (const route of (await listRoutes(project, snapshot)).routes) {
        uses.push(...usesOfRoute(snapshot, route));
        await attempt(() => new RouteMatcher([route]));
      }
    });
    for (const use of uses.filter(({ place }) => matters(place.package)))
      await attempt(() => this.checkUse(reader, use));
    return faults;
  }

  async checkUse(reader: Reader, use: ModuleUse): Promise<void> {
    try {
      const file = resolveModule(reader, use.specifier, use.root);
      this.found.push({ use, file });
      // TypeScript runs only under the app's own loader.
      const exported =
        this.#mayImport(file) && !/\.[cm]?tsx?$/.test(file)
          ? pickExport(await this.#importFile(file, {}), use.exportName, {}, file)
          : searchText(reader.read(file)?.toString() ?? '', use.exportName, file);
      if (exported !== undefined && use.methods !== undefined) checkMethods(exported, use);
    } catch (cause) {
      if (!(cause instanceof BundlebootError)) throw cause;
      if (use.fallback !== undefined && cause.code.endsWith('_NOT_FOUND')) {
        return this.checkUse(reader, { ...use, specifier: use.fallback, fallback: undefined });
      }
      const problem = cause.package === undefined ? cause.message : cause.message.slice(cause.package.length + 2);
      const fix = cause.code === 'EXPORT_NOT_FOUND' ? use.exportFix : undefined;
      const text = fix === undefined ? problem : problem.split('\nFix: ')[0];
      throw new BundlebootError(cause.code, `${use.user} cannot be loaded. ${text}`, { ...use.place, fix, cause });
    }
  }
}

function searchText(source: string, exportName: string, file: string): undefined {
  const mayHaveIt = exportName === 'default' || /export\s*\*|exportStar|exports\s*=\s*require/.test(source);
  if (mayHaveIt || source.split(/[^\p{L}\p{M}\p{N}_$]+/u).includes(exportName)) return undefined;
  const fix = 'Export it there, or name an export that exists.';
  throw new BundlebootError('EXPORT_NOT_FOUND', `${file} has no export "${exportName}".`, { fix });
}

function checkMethods(exported: unknown, { exportName, methods = [] }: ModuleUse): void {
  const holder = Object(exported) as { prototype?: object };
  const has = (name: string): boolean => {
    if (name in holder || name in (holder.prototype ?? {})) return true;
    // A method that is a field shows only in the source of the class, or of one that it extends.
    for (let each: unknown = holder; typeof each === 'function'; each = Object.getPrototypeOf(each)) {
      if (new RegExp(`(?<![\\w$])${name.replaceAll('$', '\\$')}\\s*=`).test(String(each))) return true;
    }
    return false;
  };
  if (methods.some(has)) return;
  const fix = 'Add the method, or name another one.';
  throw new BundlebootError('INVALID_CONTROLLER', `${exportName} has no method "${methods.join('" or "')}".`, { fix });
}
