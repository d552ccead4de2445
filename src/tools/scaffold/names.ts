import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { configKeyOf } from '../../autoloader/plan/bundle-names.js';

/** All are plain ASCII words, so templates can hold them as they are. */
export interface Names {
  /** `@acme/photo-album-bundle` */
  package: string;
  /** `photo-album-bundle` */
  folder: string;
  /** `PhotoAlbum` */
  stem: string;
  /** `PhotoAlbumBundle` */
  bundle: string;
  /** `photo_album` */
  key: string;
  /** `/photo-album` */
  path: string;
}

/** Sections that config files have already, and words that YAML does not read as text. */
const RESERVED = ['kernel', 'services', 'parameters', 'imports', 'true', 'false', 'null'];

/** From `photo-album`, `PhotoAlbumBundle`, `@acme/photo-album-bundle` and the like. */
export function deriveNames(given: string): Names {
  const fix = 'Use ASCII letters, digits and dashes, with a letter first, as in "blog" or "@acme/photo-album".';
  const [, scope = '', rest] = /^(@[a-z\d][\w.-]{0,63}\/)?([a-z][\w .-]{0,63})$/i.exec(given.trim()) ?? [];
  const words = configKeyOf(rest ?? '').match(/[a-z\d]+/g) ?? [];
  if (words.at(-1) === 'bundle') words.pop();
  if (words.length === 0)
    throw new BundlebootError('INVALID_ARGUMENT', `${JSON.stringify(given)} is no name for a bundle.`, { fix });
  const stem = words.map((word) => word[0]!.toUpperCase() + word.slice(1)).join('');
  const key = configKeyOf(`${stem}Bundle`);
  if (RESERVED.includes(key)) {
    throw new BundlebootError('INVALID_ARGUMENT', `"${key}" cannot be a bundle's config key.`, {
      fix: 'Choose another name.',
    });
  }
  const folder = `${words.join('-')}-bundle`;
  return {
    package: scope.toLowerCase() + folder,
    folder,
    stem,
    bundle: `${stem}Bundle`,
    key,
    path: `/${words.join('-')}`,
  };
}
