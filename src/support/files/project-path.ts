import { path } from './builtins.js';

// Inside Bundleboot a path is relative to the project root and has forward slashes, so that plans hold no absolute
// path. Only a file on another Windows drive stays absolute.

export function toProjectPath(projectDir: string, absolute: string): string {
  return path.relative(projectDir, absolute).split(path.sep).join('/') || '.';
}

/** Planning makes thousands of paths, and few of them need normalising. */
const NEEDS_NORMALISING = /(?:^|\/)\.{0,2}(?:\/|$)/;

/** For handing to the file system, which takes `..` and forward slashes on every system. */
export function toAbsolute(projectDir: string, projectPath: string): string {
  return path.isAbsolute(projectPath) ? projectPath : `${projectDir}/${projectPath}`;
}

export function joinPath(...parts: string[]): string {
  const joined = parts.join('/');
  return NEEDS_NORMALISING.test(joined) ? path.posix.join(...parts) : joined;
}

export function parentPath(projectPath: string): string {
  return joinPath(projectPath, '..');
}
