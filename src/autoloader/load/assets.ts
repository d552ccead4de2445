import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { fs, path } from '../../support/files/builtins.js';
import { getOwn } from '../../support/files/json-value.js';
import { stampOf, statOf } from '../../support/files/stamp.js';
import type { ResourceOwner, Resources } from './resources.js';

/** Where assets are served, below the prefix that the app is mounted under. */
export const ASSETS_PATH = '/bundles/';

const FORM = 'Write it as in "@BlogBundle/blog.css", for the file Resources/public/blog.css.';

/** No dot file, and nothing that some system reads as more than one name, or as a stream of a file. */
const isPlainName = (name: string): boolean => /^[^./\\:\0][^/\\:\0]*$/.test(name);

/** The real path of a file below `folder`, unless a link leads out of that folder or to a dot file. */
function fileIn(folder: string, names: string[]): string | undefined {
  const file = path.join(folder, ...names);
  if (!statOf(file)?.isFile()) return undefined;
  const real = fs.realpathSync(file);
  return path.relative(fs.realpathSync(folder), real).split(path.sep).every(isPlainName) ? real : undefined;
}

function hashFile(file: string): string {
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256');
  const [descriptor, chunk] = [fs.openSync(file, 'r'), Buffer.allocUnsafe(1 << 16)];
  try {
    for (let length; (length = fs.readSync(descriptor, chunk)) > 0;) hash.update(chunk.subarray(0, length));
  } finally {
    fs.closeSync(descriptor);
  }
  return hash.digest('hex').slice(0, 16);
}

/** The URL of an asset, without the mount prefix and the hash. */
export function assetPath({ configKey }: ResourceOwner, file: string): string {
  // A URL may be put between any quotes, or into url().
  const escape = (sign: string): string => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`;
  const names = [configKey, ...Buffer.from(file).toString().split('/')];
  return ASSETS_PATH + names.map((name) => encodeURIComponent(name).replace(/['()]/g, escape)).join('/');
}

/** The files in the bundles' `Resources/public/`, with the overrides applied. */
export class Assets {
  readonly #resources: Resources;
  readonly #built: Readonly<Record<string, string>>;
  readonly #hashes = new Map<string, { stamp: string; hash: string }>();

  /** `built` has the hashes by `assetPath()`, for a built app that runs without the files. */
  constructor(resources: Resources, built: Readonly<Record<string, string>> = {}) {
    this.#resources = resources;
    this.#built = built;
  }

  /** The folders that a bundle's assets may be in, the one that wins first. */
  foldersOf(bundle: ResourceOwner): string[] {
    return this.#resources.foldersOf(bundle).map((folder) => path.join(folder, 'public'));
  }

  /** The file that may be served under this name, if there is one. */
  find(bundle: ResourceOwner, file: string): string | undefined {
    const names = file.split('/');
    for (const folder of names.every(isPlainName) ? this.foldersOf(bundle) : []) {
      const found = fileIn(folder, names);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  /** The same for the path of a request. */
  match(urlPath: string): string | undefined {
    if (!urlPath.startsWith(ASSETS_PATH) || /%2f/i.test(urlPath)) return undefined;
    try {
      const [key, ...names] = decodeURIComponent(urlPath.slice(ASSETS_PATH.length)).split('/');
      const bundle = this.#resources.bundles.findLast(({ configKey }) => configKey === key);
      return bundle && this.find(bundle, names.join('/'));
    } catch {
      // It is malformed, or the file has just gone.
      return undefined;
    }
  }

  /** A hash of a file's content, worked out again when the file changes. */
  hashOf(file: string): string {
    const stamp = stampOf(fs.statSync(file)).join();
    if (this.#hashes.get(file)?.stamp !== stamp) this.#hashes.set(file, { stamp, hash: hashFile(file) });
    return this.#hashes.get(file)!.hash;
  }

  /** The URL of `@Bundle/file`, without the mount prefix. */
  urlOf(name: string): string {
    const { bundle, file, isOriginal } = this.#resources.parse(name, FORM);
    if (isOriginal || !file.split('/').every(isPlainName)) {
      const problem = isOriginal ? 'only the file that wins has a URL' : 'it is a dot file, or no plain path';
      throw new BundlebootError('INVALID_ARGUMENT', `"${name}" is never served: ${problem}.`, { fix: FORM });
    }
    const [found, url] = [this.find(bundle, file), assetPath(bundle, file)];
    const hash = found === undefined ? getOwn(this.#built, url) : this.hashOf(found);
    if (hash !== undefined) return `${url}?v=${hash}`;
    const tried = this.foldersOf(bundle).map((folder) => path.join(folder, file));
    if (!tried.some((each) => statOf(each)?.isFile())) return this.#resources.refuse(name, tried);
    const problem = `"${name}" is never served: it is a link that leads out of its folder, or to a dot file.`;
    throw new BundlebootError('RESOURCE_NOT_FOUND', problem, { fix: 'Put a copy of the file in its place.' });
  }
}
