import { BundlebootError } from '../support/errors/bundleboot-error.js';
import { path, url } from '../support/files/builtins.js';
import { toProjectPath } from '../support/files/project-path.js';

/** A path from code, made relative to the absolute folder `from` if it is absolute or a file URL. */
export function relativeResource(resource: string | URL, from: string): string {
  if (typeof resource !== 'string' && !(resource instanceof URL)) {
    throw new BundlebootError('INVALID_ARGUMENT', `Cannot load ${String(resource)}: it is no path.`, {
      fix: 'Give a path, a glob, "@Bundle/path" or a file URL.',
    });
  }
  const text = String(resource).startsWith('file:') ? url.fileURLToPath(resource) : String(resource);
  return path.isAbsolute(text) ? `./${toProjectPath(from, text)}` : text;
}

/** The same for a list, from the project path `root`. What is no path is left for the caller to refuse. */
export function relativeGlobs(globs: unknown, projectDir: string, root: string): unknown[] {
  return [globs ?? []].flat().map((each: unknown) => {
    const isPath = typeof each === 'string' || each instanceof URL;
    return isPath ? relativeResource(each, path.resolve(projectDir, root)) : each;
  });
}
