import { path } from './builtins.js';

// Inside Bundleboot a path is relative to the project root and has forward slashes, so that plans hold no absolute
// path. Only a file on another Windows drive stays absolute.

export function toProjectPath(projectDir: string, absolute: string): string {
  return path.relative(projectDir, absolute).split(path.sep).join('/') || '.';
}

export function joinPath(...parts: string[]): string {
  return path.posix.join(...parts);
}

export function parentPath(projectPath: string): string {
  return joinPath(projectPath, '..');
}
