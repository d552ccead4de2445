import { BundlebootError, type Place } from '../errors/bundleboot-error.js';
import { codeOf, messageOf } from '../errors/thrown.js';
import { path, url } from '../files/builtins.js';
import { statOf } from '../files/stamp.js';
import type { Namespace } from './pick-export.js';

/** An export of a file. */
export interface ExportAddress {
  /** A project path. */
  module: string;
  exportName: string;
}

/** Imports the file at a project path. */
export type Importer = (file: string, place: Place) => Promise<Namespace>;

/** Node.js 20 runs no TypeScript, and later versions only a part of it. */
function fixFor(file: string, cause: unknown): string {
  const mend = `Mend that module or what it imports; "node ${file}" shows where it fails.`;
  if (!/\.(?:[cm]?ts|tsx)$/.test(file)) return mend;
  const useTsx =
    'To run TypeScript, use tsx: NODE_OPTIONS="--import tsx". In a compiled app, name the compiled file, or ' +
    "let the path follow the running one: new URL('./services', import.meta.url).";
  const isRefused = /^ERR_UNKNOWN_FILE_EXTENSION$|TYPESCRIPT|TYPE_STRIPPING/.test(codeOf(cause) ?? '');
  return isRefused ? useTsx : `Mend that module or what it imports. ${useTsx}`;
}

/** Imports the module at a file URL. */
export type ImportModule = (url: string) => Promise<unknown>;

const importNatively: ImportModule = (href) => import(/* @vite-ignore */ /* webpackIgnore: true */ href);

/** Making each URL from scratch costs a warm boot of 1,000 bundles 4%. */
const NEEDS_NO_ESCAPES = /^\w[\w@./+-]*$/;

export function createImporter(projectDir: string, importModule = importNatively): Importer {
  const urlOf = (file: string): string => url.pathToFileURL(path.resolve(projectDir, file)).href;
  const base = urlOf('x').slice(0, -1);
  return (file, place) => {
    const href = NEEDS_NO_ESCAPES.test(file) ? base + file : urlOf(file);
    const load = async (): Promise<Namespace> => (await importModule(href)) as Namespace;
    return load().catch((cause: unknown) => {
      if (statOf(path.resolve(projectDir, file)) === undefined) {
        const fix = 'Correct the path, or build the package first.';
        throw new BundlebootError('MODULE_NOT_FOUND', `The module ${file} does not exist.`, { ...place, fix, cause });
      }
      const fix = fixFor(file, cause);
      throw new BundlebootError('LOAD_FAILED', `Importing ${file} failed: ${messageOf(cause)}`, {
        ...place,
        fix,
        cause,
      });
    });
  };
}
