import { formatProblem } from '../../support/errors/bundleboot-error.js';
import { decodeText } from '../../support/files/decode.js';
import { getOwn, isMap } from '../../support/files/json-value.js';
import { Reader } from '../../support/files/reader.js';
import { readDependencyGraph } from '../discovery/dependency-graph.js';
import { PackageFinder } from '../discovery/package-finder.js';
import type { Package } from '../discovery/package.js';
import { nameForPackage } from '../plan/bundle-names.js';
import type { ActivePackage } from '../plan/snapshot.js';
import type { Project } from '../project/locate.js';
import { mergeSettings } from '../project/settings.js';
import { publishedDir } from '../publish/layout.js';
import { judgePresence, type Whereabouts } from '../publish/presence.js';
import type { LedgerEntry } from './ledger/entry.js';
import { pendingSteps, type Step } from './pending.js';
import { bundlesOf, namesInManifest } from './removals.js';
import type { Situation } from './situation.js';

// A bundler takes this file into a built app, so it does without the planning code and its parsers.

type LockSections = Partial<Record<'packages' | 'removed', Record<string, Partial<Whereabouts>>>>;

function glanceAtLock(reader: Reader, kernelDir: string): LockSections {
  const file = `${publishedDir(kernelDir)}/lock.json`;
  try {
    const lock: unknown = JSON.parse(decodeText(reader.read(file)!, { file }));
    return isMap(lock) ? lock : {};
  } catch {
    return {};
  }
}

/** Says, for a step of the build's plan, what the disk has against it. */
function askDisk(project: Project, { plan }: Situation): (step: Step) => string | undefined {
  const finder = new PackageFinder(new Reader(project.dir));
  const graph = readDependencyGraph(finder, mergeSettings(finder.open('.').json, project.overrides).searchFolders);
  const { packages = {}, removed = {} } = glanceAtLock(finder.reader, project.kernelDir);
  const lock = new Map(Object.entries(packages).map(([name, known]) => [name, { stray: false, via: [], ...known }]));
  const presenceOf = judgePresence(finder, graph, lock);
  const onDisk = [...graph.dependencies.keys()];
  const inBuild = new Set([...plan.packages.map(({ name }) => name), ...plan.skipped.map((each) => each.package)]);

  const mayBeHeir = (pkg: Package, name: string, entry: LedgerEntry): boolean => {
    if (pkg.manifestFile === undefined || pkg === graph.app || inBuild.has(pkg.name)) return false;
    const text = finder.reader.read(pkg.manifestFile)?.toString() ?? '';
    const names = [nameForPackage(pkg.name), ...namesInManifest(text)];
    return (
      text.includes(JSON.stringify(name)) || bundlesOf(project.dir, name, entry).some((each) => names.includes(each))
    );
  };
  const againstUninstall = (name: string, entry: LedgerEntry): string | undefined => {
    if (presenceOf(name) !== 'uninstalled') return 'it was made without this package, which the project has again';
    const heir = onDisk.find((pkg) => mayBeHeir(pkg, name, entry));
    return heir && `it was made without ${heir.name}, which may have taken the place of this package`;
  };
  const versionOnDisk = ({ name, dir }: ActivePackage): unknown => {
    const namesakes = onDisk.filter((pkg) => pkg.name === name);
    return (namesakes.find((pkg) => pkg.dir === dir) ?? namesakes[0])?.json.version;
  };

  return (step) => {
    if (step.kind === 'uninstalled') return againstUninstall(step.name, step.entry);
    if (getOwn(removed, step.name) && presenceOf(step.name) === 'uninstalled') {
      return 'it has this package, which the project has removed';
    }
    const back = step.takesOver?.find((name) => presenceOf(name) !== 'uninstalled' && !inBuild.has(name));
    if (back !== undefined) return `it was made without ${back}, which the project has again`;
    const version = versionOnDisk(step.pkg);
    // An install undoes nothing, and the code that runs needs it.
    if (step.entry === undefined || typeof version !== 'string' || version === step.pkg.version) return undefined;
    return `it has version ${step.pkg.version} of this package, and the project has ${version}`;
  };
}

/** The packages whose pending steps would undo what the disk beside a build has. Each gets a warning. */
export function findOutdated(project: Project, situation: Situation, warn: (message: string) => void): Set<string> {
  let objectionTo: (step: Step) => string | undefined;
  try {
    objectionTo = askDisk(project, situation);
  } catch {
    // As under Plug'n'Play that is not active.
    objectionTo = ({ kind }) => (kind === 'uninstalled' ? 'the packages beside it cannot be read' : undefined);
  }
  const outdated = new Set<string>();
  for (const step of pendingSteps(situation)) {
    const objection = objectionTo(step);
    if (objection === undefined) continue;
    outdated.add(step.name);
    const fix = `Run "bundleboot build --env ${project.environment}" again.`;
    warn(formatProblem(`The build is stale: ${objection}. None of its actions run.`, { package: step.name, fix }));
  }
  return outdated;
}
