import { path, url } from '../../../support/files/builtins.js';
import { statOf } from '../../../support/files/stamp.js';

/** What matters here of the options of @fastify/static. */
export interface StaticOptions {
  root?: string | URL | (string | URL)[];
  prefix?: string;
  index?: string | string[] | false;
  extensions?: string | string[] | false;
  preCompressed?: boolean;
  list?: unknown;
}

export function isServedAt({ prefix = '/' }: StaticOptions, start: string): boolean {
  return prefix.replace(/\/$/, '') === start.replace(/\/$/, '');
}

/** False if @fastify/static is sure to hand on the request for `name`, a decoded path below its prefix. */
export function mayHaveFile(options: StaticOptions, name: string): boolean {
  // The answer must not depend on what lies outside the folder.
  if (name.split(/[\\/]/).includes('..')) return false;
  const endings = [options.extensions || []].flat().map((extension) => `.${extension}`);
  if (options.preCompressed) endings.push('.br', '.gz', '.deflate');
  const hasVariant = (file: string): boolean => endings.some((ending) => statOf(file + ending) !== undefined);
  return [options.root ?? []].flat().some((root) => {
    const folder = typeof root === 'string' ? root : url.fileURLToPath(root);
    const file = path.join(folder, name);
    const stat = statOf(file);
    if (stat === undefined) return hasVariant(file);
    if (!stat.isDirectory() || options.list || hasVariant(file)) return true;
    const indexes = [options.index === false ? [] : (options.index ?? 'index.html')].flat();
    return indexes
      .map((index) => path.join(file, index))
      .some((each) => statOf(each) !== undefined || hasVariant(each));
  });
}
