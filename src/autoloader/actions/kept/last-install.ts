import { fs, path } from '../../../support/files/builtins.js';
import { statOf } from '../../../support/files/stamp.js';
import { CACHE_DIR } from '../../../support/files/work-folder.js';
import type { Situation } from '../situation.js';

// An install may change a package's files and leave the plan as it is, as patch-package does. So a note in the cache
// says after which install an environment last compared its kept copies with the disk.

export const noteFile = ({ plan }: Situation): string => `${CACHE_DIR}/kept-${plan.environment}`;

/** Changes at every install. Without a package manager's record there is none. */
export function stampOfInstall({ projectDir, plan }: Situation): string | undefined {
  const stats = plan.installRecord === undefined ? undefined : statOf(path.resolve(projectDir, plan.installRecord));
  return stats && `${Math.round(stats.mtimeMs)} ${stats.size}`;
}

export function isNoted(situation: Situation, stamp: string): boolean {
  try {
    return fs.readFileSync(path.join(situation.projectDir, noteFile(situation)), 'utf8') === stamp;
  } catch {
    return false;
  }
}
