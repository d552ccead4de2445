import { resolve } from 'node:path';
import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import { toProjectPath } from '../../../support/files/project-path.js';
import { Reader } from '../../../support/files/reader.js';
import { statOf } from '../../../support/files/stamp.js';
import { checkSettings } from '../../../autoloader/project/check-settings.js';
import { toAbsolutePath, type Project } from '../../../autoloader/project/locate.js';
import { MAX_CATALOG_BYTES, type Catalog } from './catalog.js';
import { describeUrl, fetchCatalog } from './fetch-catalog.js';
import { parseCatalog } from './parse-catalog.js';

/** These are never quoted, since they may hold a password or a token. A scope, as in `/@acme`, is no login. */
const MISTYPED_URL = /^https?\W|:.*[^/\\]@|\?/i;
const STRAY_LOGIN = /^[^/]+\/\/(?:\/[^/]*|[^/@:]*:\d*[/?#].*[^/=])@/;

/** The catalog that the `catalog` setting names, if there is that setting. */
export async function loadCatalog(project: Project): Promise<Catalog | undefined> {
  const reader = new Reader(project.dir);
  // A misspelt setting must not pass for no catalog, which would allow every package.
  checkSettings(reader, project);
  const setting = project.settings.catalog?.trim();
  if (setting === undefined) return undefined;
  const fix = 'Set "catalog" in package.json to an https:// URL, or to a file relative to the project root.';
  const invalid = (): BundlebootError =>
    new BundlebootError('INVALID_SETTINGS', '"catalog" is no valid URL.', { file: 'package.json', fix });
  if (/^(?!file:)[a-z][a-z\d+]+:\/\//i.test(setting)) {
    if (!URL.canParse(setting) || STRAY_LOGIN.test(setting)) throw invalid();
    const url = new URL(setting);
    return parseCatalog(await fetchCatalog(url), describeUrl(url));
  }
  if (MISTYPED_URL.test(setting) && !statOf(resolve(project.dir, setting))) throw invalid();
  const path = setting.startsWith('file:') ? toAbsolutePath(setting) : setting.replaceAll('\\', '/');
  const file = toProjectPath(project.dir, resolve(project.dir, path));
  const bytes = reader.read(file, MAX_CATALOG_BYTES);
  if (bytes === undefined) throw new BundlebootError('CATALOG_UNAVAILABLE', 'There is no such catalog.', { file, fix });
  return parseCatalog(bytes, file);
}
