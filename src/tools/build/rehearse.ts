import { makeSupply, type OpenSupply } from '../../autoloader/supply.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { toProjectPath } from '../../support/files/project-path.js';
import type { Snapshot } from '../../autoloader/plan/snapshot.js';
import { locateProject, type Project } from '../../autoloader/project/locate.js';
import type { Recorder } from './recorder.js';
import { orFailIfStuck, takeOverKernel } from './take-over.js';

/** What a build is made from, besides the recorder's answers. */
export interface Recording {
  project: Project;
  snapshot: Snapshot;
}

/**
 * Runs an app's entry file as far as its kernel's container and routes. The app is
 * left hanging there, so the caller must end the process.
 */
export async function rehearse(project: Project, entry: string, out: string, recorder: Recorder): Promise<Recording> {
  const refuse = (problem: string, fix: string): never => {
    throw new BundlebootError('INVALID_BUILD', problem, { file: toProjectPath(project.dir, entry), fix });
  };
  const openSupply: OpenSupply = (dir, environment, overrides) => {
    if (environment !== project.environment) {
      refuse(`Its kernel runs in ${environment}, not in ${project.environment}.`, `Build with --env ${environment}.`);
    }
    return recorder.watch(makeSupply(locateProject(dir, environment, { ...overrides, actions: false })));
  };
  const assemble =
    (await takeOverKernel(project, entry, out)) ??
    refuse('It made no kernel.', 'Name the file that calls new Kernel(), or leave --entry out.');
  const host = await orFailIfStuck(assemble(openSupply));
  return { project: host.project, snapshot: await host.getFiles() };
}
