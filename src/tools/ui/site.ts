import { locateProject, type Project } from '../../autoloader/project/locate.js';

/** The app that the page is about, in one environment. */
export interface Site {
  /** The project root. */
  dir: string;
  /** Absolute. */
  kernelDir: string;
  environment: string;
}

/** Reads `package.json` anew, since it changes while the page is open. */
export function projectOf({ kernelDir, environment }: Site): Project {
  return locateProject(kernelDir, environment);
}
