import { join } from 'node:path';
import { resourcesIn } from '../../autoloader/load/resources.js';
import { toProjectPath } from '../../support/files/project-path.js';
import { listFiles } from '../list-files.js';
import { PackageFinder } from '../../autoloader/discovery/package-finder.js';
import { allDependencies, type Package } from '../../autoloader/discovery/package.js';
import { MAX_MANIFEST_BYTES } from '../../support/files/limits.js';
import { Reader } from '../../support/files/reader.js';
import type { PackageFile } from '../../autoloader/config/sources.js';
import type { Env } from '../run-program.js';
import { KEYWORD } from '../keyword.js';
import { findMigrations } from '../../autoloader/plan/migrations.js';
import { parseManifest } from '../../autoloader/plan/manifests/parse-manifest.js';
import type { BootPlan, Migration } from '../../autoloader/plan/snapshot.js';
import { Targets } from '../../autoloader/plan/manifests/targets.js';
import type { Project } from '../../autoloader/project/locate.js';
import type { FileKind } from '../../autoloader/publish/layout.js';
import { findOriginals } from '../../autoloader/publish/originals.js';
import { checkOverrides } from './check-overrides.js';
import { checkSnapshot } from './check-snapshot.js';
import { Findings } from './findings.js';
import { listScannedModules, usesOfMigrations } from './module-uses.js';
import { ModuleCheck } from './modules.js';
import { checkDeclared, checkPacked, isOwnFile, withImports } from './packed-files.js';
import { emptyPlan, NO_KERNEL_DIR, planPastFaults, readPastFaults } from './read-past-faults.js';

export const claimsToBeBundle = ({ json }: Package): boolean => [json.keywords].flat().includes(KEYWORD);

/** Resolves every reference, whichever environments it is for. Returns the migrations. */
async function checkManifest(
  finder: PackageFinder,
  pkg: Package,
  modules: ModuleCheck,
  findings: Findings,
): Promise<Migration[] | void> {
  const { reader } = finder;
  const place = { package: pkg.name, file: pkg.manifestFile };
  if (place.file === undefined) {
    const problem = "The package has no autoload.json, so it is loaded only where another package's declares it.";
    const fix = 'Write one, as in { "bundles": { "BlogBundle": "" } }.';
    return findings.add(claimsToBeBundle(pkg) ? 'error' : 'warning', 'INVALID_MANIFEST', problem, { ...place, fix });
  }
  const referrer = { name: pkg.name, dependencies: allDependencies(pkg) };
  const manifest = parseManifest(reader.read(place.file, MAX_MANIFEST_BYTES)!, place, referrer);
  const { declarations, actionManager } = manifest;
  const targets = new Targets(finder, { chosen: [], skipped: [], warnings: [] }, () => false);
  for (const entry of [...declarations, ...(actionManager ? [actionManager] : [])]) {
    const { module, exportName, fault } = targets.resolve(entry.reference, pkg, entry.place);
    if (pkg.json.private !== true) checkDeclared(pkg, entry.reference.specifier, place.file, findings);
    const user = entry === actionManager ? 'The action manager' : 'The bundle';
    const fallback = entry === actionManager ? entry.reference.namespaceOf : undefined;
    const use = { user, place: entry.place(), root: '.', specifier: `./${module}`, fallback, exportName };
    if (fault) findings.addError(fault);
    else await findings.attempt(() => modules.checkUse(reader, use));
  }
  // Planning gives the warnings.
  const migrations = findMigrations(reader, pkg, manifest, []);
  for (const use of usesOfMigrations(pkg.name, migrations)) await findings.attempt(() => modules.checkUse(reader, use));
  return migrations;
}

/** The plan of an app that has just this package. Its dependencies' bundles are there to be named, and not checked. */
function asInstalled(reader: Reader, pkg: Package, plan: BootPlan): BootPlan {
  const originals = findOriginals(reader, pkg, plan.environment);
  const withOwn = (kind: FileKind): PackageFile[] =>
    originals.flatMap(({ file, ...each }) =>
      each.kind === kind && file !== undefined
        ? { package: pkg.name, root: '.', original: file, copy: file, edited: false }
        : [],
    );
  const sources = { ...plan.sources, config: withOwn('config'), routing: withOwn('routing') };
  const isInUse = plan.bundles.some(({ declaredBy }) => declaredBy.includes(pkg.name));
  const isOff = !isInUse && plan.skipped.length > 0;
  return { ...plan, packages: [], unmet: [], sources: isOff ? { ...sources, config: [], routing: [] } : sources };
}

/** The files that no module names: templates, assets, overrides, and the SQL beside the migrations. */
function listFeatureFiles(dir: string, [migration]: Migration[]): string[] {
  const below = (folder: string): string[] => listFiles(folder).map((file) => toProjectPath(dir, join(folder, file)));
  const resources = ['views', 'public', 'overrides'].flatMap((name) => below(join(resourcesIn(dir), name)));
  const sql = migration ? below(join(dir, migration.module, '..')).filter((file) => /\.sql$/i.test(file)) : [];
  return [...resources.filter((file) => !file.endsWith('.map')), ...sql];
}

/** Checks a bundle's package as an app would see it after it is published. */
export async function checkPackage(
  { dir, ...given }: Project,
  environments: string[],
  { mayImport, env }: { mayImport: boolean; env: Env },
  findings: Findings,
): Promise<void> {
  const reader = new Reader(dir);
  const finder = new PackageFinder(reader);
  const pkg = finder.open('.');
  const base = { ...given, dir, kernelDir: NO_KERNEL_DIR, settings: { ...given.settings, searchFolders: [] } };
  const modules = new ModuleCheck(base, () => mayImport);
  const migrations = await findings.attempt(() => checkManifest(finder, pkg, modules, findings));
  const isManifestSound = findings.problems.length === 0;
  const scanned: string[] = [];
  for (const environment of environments) {
    const project = { ...base, environment };
    findings.environment = environment;
    const { draft, isWhole } = await planPastFaults(project, isManifestSound ? findings : new Findings());
    const plan = asInstalled(reader, pkg, draft?.plan ?? emptyPlan(project));
    const { snapshot } = await readPastFaults(reader, plan, isWhole, findings);
    // Parameters and required bundles are the app's to provide.
    await checkSnapshot({ project, reader, snapshot, isWhole: false, isPlanChecked: true }, modules, findings);
    if (isWhole) checkOverrides(project, plan, true, findings);
    scanned.push(...(await listScannedModules(reader, snapshot)));
  }
  findings.environment = undefined;
  // A private package is never published: it is a local bundle, or a member of a workspace.
  if (pkg.json.private === true) return;

  for (const { use, file } of modules.found) {
    checkDeclared(pkg, use.specifier, use.place.file, findings);
    if (!/\.[cm]?tsx?$/.test(file) || !isOwnFile(file)) continue;
    const fix = 'Build the package, and name the JavaScript file.';
    findings.add('error', 'LOAD_FAILED', 'Node.js runs no TypeScript from node_modules.', { file, fix });
  }
  const yaml = reader.observations.filter(
    ({ question, path, answer }) => question === 'read' && answer && /\.ya?ml$/.test(path),
  );
  const needed = [
    pkg.manifestFile ?? [],
    yaml.map(({ path }) => path),
    modules.found.map(({ file }) => file),
    scanned,
  ].flat();
  const all = new Set([...withImports(reader, pkg, needed, findings), ...listFeatureFiles(dir, migrations ?? [])]);
  await findings.attempt(() => checkPacked(dir, all, env, findings));
}
