import { formatProblem } from '../../support/errors/bundleboot-error.js';
import { decodeText } from '../../support/files/decode.js';
import { getOwn, isMap } from '../../support/files/json-value.js';
import { Reader } from '../../support/files/reader.js';
import { readDependencyGraph } from '../discovery/dependency-graph.js';
import { PackageFinder } from '../discovery/package-finder.js';
import { nameForPackage } from '../plan/bundle-names.js';
import type { ActivePackage } from '../plan/snapshot.js';
import type { Project } from '../project/locate.js';
import { mergeSettings } from '../project/settings.js';
import { manifestSlot, publishedDir } from '../publish/layout.js';
import type { LockedPackage } from '../publish/lock-file.js';
import { judgePresence } from '../publish/presence.js';
import type { LedgerEntry } from './ledger/entry.js';
import { pendingSteps, type Step } from './pending.js';
import { bundlesOf, namesInManifest } from './removals.js';
import type { Situation } from './situation.js';

// A bundler takes this file into a built app, so it does without the planning code and its parsers.

type LockSections = Partial<Record<'packages' | 'removed', Record<string, Partial<LockedPackage>>>>;

function glanceAtLock(reader: Reader, kernelDir: string): LockSections | undefined {
  const file = `${publishedDir(kernelDir)}/lock.json`;
  try {
    const lock: unknown = JSON.parse(decodeText(reader.read(file)!, { file }));
    return isMap(lock) ? lock : undefined;
  } catch {
    return undefined;
  }
}

/** Says, for a step of the build's plan, what the disk has against it. */
function askDisk(project: Project, { plan }: Situation): (step: Step) => string | undefined {
  const finder = new PackageFinder(new Reader(project.dir));
  const graph = readDependencyGraph(finder, mergeSettings(finder.open('.').json, project.overrides).searchFolders);
  const found = glanceAtLock(finder.reader, project.kernelDir);
  const { packages = {}, removed = {} } = found ?? {};
  const lock = new Map(Object.entries(packages).map(([name, known]) => [name, { stray: false, via: [], ...known }]));
  const presenceOf = judgePresence(finder, graph, lock);
  const onDisk = [...graph.dependencies.keys()];
  const inBuild = new Set([...plan.packages.map(({ name }) => name), ...plan.skipped.map((each) => each.package)]);

  // One that is absent is known by its published manifest.
  const newcomers = [
    ...onDisk.flatMap(({ name, manifestFile, dir }) => (manifestFile && dir !== '.' ? { name, manifestFile } : [])),
    ...[...lock.keys()].map((name) => ({
      name,
      manifestFile: `${publishedDir(project.kernelDir)}/${manifestSlot(name)}`,
    })),
  ].filter(({ name }) => !inBuild.has(name));

  const againstUninstall = (name: string, entry: LedgerEntry): string | undefined => {
    if (presenceOf(name) !== 'uninstalled') return 'it was made without this package, which the project has again';
    const known = getOwn(packages, name) ?? getOwn(removed, name);
    const isNews = known && (known.generation ?? 1) >= entry.generation && !(known.stray && entry.declared);
    if (found !== undefined && !isNews) return "it has this package as removed, and the project's lock.json does not";
    const bundles = bundlesOf(project.dir, name, entry);
    const heir = newcomers.find((each) => {
      const text = finder.reader.read(each.manifestFile)?.toString() ?? '';
      const names = [nameForPackage(each.name), ...namesInManifest(text)];
      return each.name !== name && (text.includes(JSON.stringify(name)) || names.some((one) => bundles.includes(one)));
    });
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
