import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import glob from 'fast-glob';
import { create } from 'tar';

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** What `npm pack` would ship of a source folder. No script runs. */
export function shippedFiles(dir) {
  const { files = ['**'] } = readJson(dir, 'package.json');
  const patterns = files.flatMap((entry) => [entry, `${entry.replace(/\/$/, '')}/**`]);
  const ignore = ['**/node_modules/**', '.git/**', '.npmrc', 'package-lock.json'];
  const options = { cwd: dir, dot: true, suppressErrors: true, ignore };
  return glob.sync(['package.json', 'README*', 'LICENSE*', ...patterns], options);
}

/** The files of an installed package, without those that only slow an install down. */
export function installedFiles(dir) {
  const ignore = ['{node_modules,test,tests,docs,benchmark,benchmarks,examples,.github}/**', '**/*.map'];
  return glob.sync('**', { cwd: dir, dot: true, ignore });
}

/** A package tarball and its checksums. */
export function pack(dir, files) {
  const chunks = [];
  const options = { cwd: dir, prefix: 'package', sync: true, portable: true, noMtime: true, gzip: { level: 1 } };
  // Package managers drop hard-link entries, so no file may be remembered as a link's target.
  const linkCache = Object.assign(new Map(), { set() {} });
  const paths = files.toSorted().map((file) => (file.startsWith('@') ? `./${file}` : file));
  create({ ...options, linkCache }, paths).on('data', (chunk) => chunks.push(chunk));
  const bytes = Buffer.concat(chunks);
  const digest = (algorithm, encoding) => createHash(algorithm).update(bytes).digest(encoding);
  return { bytes, shasum: digest('sha1', 'hex'), integrity: `sha512-${digest('sha512', 'base64')}` };
}
