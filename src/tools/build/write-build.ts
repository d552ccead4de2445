import { mkdirSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { BuildData } from '../../autoloader/build.js';
import { makeSupply } from '../../autoloader/supply.js';
import { syncProject } from '../../autoloader/publish-plan.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { toProjectPath } from '../../support/files/project-path.js';
import { statOf } from '../../support/files/stamp.js';
import { writeFailed, writeFiles } from '../../support/files/write-files.js';
import type { Project } from '../../autoloader/project/locate.js';
import { snapshotWarnings } from '../inspect/warnings.js';
import { hashAssets } from './copy-assets.js';
import { BANNER, DECLARATION, formatModule } from './format-module.js';
import { Recorder } from './recorder.js';
import { rehearse, type Recording } from './rehearse.js';
import { resolveYamlModules } from './yaml-modules.js';

export interface BuildRequest {
  /** Absolute, like `entry`. */
  out: string;
  /** The file that makes the app's kernel. */
  entry?: string;
}

export interface BuildReport {
  environment: string;
  file: string;
  bundles: string[];
}

function refuseLedgerUrl({ settings: { ledger } }: Project): void {
  if (ledger === undefined || ledger.startsWith('%env(')) return;
  throw new BundlebootError('INVALID_BUILD', 'The "ledger" setting is a URL, and a build must hold no secret.', {
    file: 'package.json',
    fix: 'Set it to "%env(DATABASE_URL)%".',
  });
}

/** Returns the real paths of the module and its type declaration: imports are relative to where a file really is. */
function prepareOutput(projectDir: string, out: string): [string, string] {
  const file = toProjectPath(projectDir, out);
  if (!/\.m?js$/.test(out)) {
    throw new BundlebootError('INVALID_ARGUMENT', 'A build is an ES module.', { file, fix: 'End its name with .mjs.' });
  }
  try {
    mkdirSync(dirname(out), { recursive: true });
  } catch (cause) {
    throw writeFailed(file, cause);
  }
  const module = join(realpathSync(dirname(out)), basename(out));
  const files: [string, string] = [module, module.replace(/\.(m?)js$/, '.d.$1ts')];
  const foreign = files.find((each) => statOf(each)?.size && !readFileSync(each, 'utf8').includes(BANNER));
  if (foreign === undefined) return files;
  const details = { file: toProjectPath(projectDir, foreign), fix: 'Choose another --out, or delete it.' };
  throw new BundlebootError('ALREADY_EXISTS', 'This file is no build, so it is not overwritten.', details);
}

async function readYaml(project: Project, recorder: Recorder, warn: (message: string) => void): Promise<Recording> {
  const { snapshot } = await syncProject(project, { given: undefined, warn });
  snapshotWarnings(snapshot).forEach(warn);
  await resolveYamlModules(recorder.watch(makeSupply(project)), snapshot);
  return { project, snapshot };
}

/** Publishes, runs no actions, and writes the build. With an `entry` the app's code has run, so end the process. */
export async function writeBuild(
  project: Project,
  request: BuildRequest,
  warn: (message: string) => void,
): Promise<BuildReport> {
  refuseLedgerUrl(project);
  const [out, declaration] = prepareOutput(project.dir, request.out);
  const recorder = new Recorder();
  const { entry } = request;
  const { project: used, snapshot } = await (entry === undefined
    ? readYaml(project, recorder, warn)
    : rehearse(project, entry, out, recorder));
  const { kernelDir, name, version, settings, environment } = used;
  // Not the rehearsed app's: what it gives in code, it gives again when it runs.
  const { actions, autoUninstall, ledger } = project.settings;
  const { plan, config, routing, fixedRoutes } = snapshot;
  const data: BuildData = {
    kernelDir,
    name,
    version,
    settings: { kernelDir, routeLoaders: settings.routeLoaders, actions, autoUninstall, ledger },
    snapshot: {
      plan: { ...plan, doubts: undefined, warnings: [] },
      config: { ...config, warnings: [] },
      routing: { ...routing, warnings: [] },
      fixedRoutes,
      assetHashes: hashAssets(used, plan),
    },
    derived: recorder.derived,
    resolved: recorder.resolved,
  };
  const files = [
    [out, formatModule(project.dir, out, data)],
    [declaration, DECLARATION],
  ] as const;
  const changes = files.map(([file, text]) => ({ file: toProjectPath(project.dir, file), bytes: Buffer.from(text) }));
  await writeFiles(project.dir, changes, { within: toProjectPath(project.dir, dirname(out)) });
  return { environment, file: changes[0]!.file, bundles: plan.bundles.map((bundle) => bundle.name) };
}
