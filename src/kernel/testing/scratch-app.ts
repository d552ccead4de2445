import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MANIFEST_NAMES, toAbsolutePath } from '../../autoloader/host.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { statOf } from '../../support/files/stamp.js';

/** An app in a temporary folder, which has nothing but links to some packages. */
export interface ScratchApp {
  dir: string;
  /** Holds the links, so that another app can search it too. */
  searchFolder: string;
  remove(): void;
}

function checkFolder(given: string | URL): string {
  const folder = toAbsolutePath(given);
  const names = statOf(folder)?.isDirectory() ? readdirSync(folder) : [];
  if (names.some((name) => MANIFEST_NAMES.includes(name.toLowerCase()))) return folder;
  throw new BundlebootError('INVALID_ARGUMENT', `"packages" lists ${folder}, which has no autoload.json.`, {
    fix: "List the folders of bundles, as in [new URL('..', import.meta.url)]. A path starts at the working folder.",
  });
}

export function makeScratchApp(packages: readonly (string | URL)[]): ScratchApp {
  const folders = [packages].flat().map(checkFolder);
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'bundleboot-')));
  const searchFolder = join(dir, 'bundles');
  writeFileSync(join(dir, 'package.json'), '{ "name": "test-app", "private": true }\n');
  mkdirSync(searchFolder);
  for (const [index, folder] of folders.entries()) symlinkSync(folder, join(searchFolder, `${index}`), 'junction');
  return { dir, searchFolder, remove: () => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }) };
}
