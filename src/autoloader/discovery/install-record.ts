import { joinPath } from '../../support/files/project-path.js';
import type { Reader } from '../../support/files/reader.js';

/** By the file that a package manager rewrites in `node_modules` at every install: its lock file, and its list of what is installed. */
const RECORDS = new Map([
  ['.package-lock.json', { wanted: 'package-lock.json', installed: '.package-lock.json' }],
  ['.modules.yaml', { wanted: 'pnpm-lock.yaml', installed: '.pnpm/lock.yaml' }],
  ['.yarn-state.yml', { wanted: 'yarn.lock', installed: '.yarn-state.yml' }],
  ['.yarn-integrity', { wanted: 'yarn.lock', installed: '.yarn-integrity' }],
]);

export const INSTALL_RECORDS = [...RECORDS.keys()];

/** Those files in the `node_modules` of the app and above it that the reader has seen, the nearest first. */
export function findInstallRecords(reader: Reader): string[] {
  return reader.observations
    .filter(({ question, path }) => question === 'list' && /^(\.\.\/)*node_modules$/.test(path))
    .map(({ path }) => path)
    .sort((a, b) => a.length - b.length)
    .flatMap((path) => INSTALL_RECORDS.filter((name) => reader.list(path)?.has(name)).map((name) => `${path}/${name}`));
}

/** Whether the package manager's lock file has a package that it has yet to install, as after a checkout. */
export function awaitsInstall(reader: Reader, name: string): boolean {
  const [record] = findInstallRecords(reader);
  if (record === undefined) return false;
  const { wanted, installed } = RECORDS.get(record.slice(record.lastIndexOf('/') + 1))!;
  const escaped = name.replace(/[^\w@/-]/g, '\\$&');
  const mention = new RegExp(`node_modules/${escaped}"|(?:^|[\\s"'])/?${escaped}@`);
  const has = (file: string): boolean => mention.test(reader.read(joinPath(record, '..', file))?.toString() ?? '');
  return has(`../${wanted}`) && !has(installed);
}
