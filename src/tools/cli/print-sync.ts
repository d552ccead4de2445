import { isMigration } from '../../autoloader/actions/pending-migrations.js';
import type { PendingAction } from '../inspect/action-states.js';
import type { SyncReport } from '../maintain/run-sync.js';
import { print } from './output.js';

const DONE = { create: 'created', update: 'updated', delete: 'deleted' };
const COLOURS = { create: 'green', update: 'cyan', delete: 'red' } as const;
const NOT_MERGED = {
  conflict: 'your edit and the upgrade clash',
  'no-base': 'the version that it was copied from is not at hand',
};

export function printPending(pending: PendingAction[]): void {
  for (const { package: name, method } of pending) print(`pending  ${name} ${method}`, 'yellow');
  const hasMigrations = pending.some(({ method }) => isMigration(method));
  if (!hasMigrations && !pending.some(({ method }) => method.endsWith('PostBoot'))) return;
  const late = hasMigrations ? 'Migrations and post-boot actions' : 'Post-boot actions';
  print(`${late} need the app's container: the next boot, runActions() or "actions:run" runs them.`);
}

export function printSyncReport(
  { environment, files, merges, diverged, actions, pending }: SyncReport,
  dryRun = false,
): void {
  for (const { file, change } of files) print(`${dryRun ? `would ${change}` : DONE[change]}  ${file}`, COLOURS[change]);
  for (const { file, outcome, line } of merges) {
    if (outcome === 'merged') print(`merged   ${file}`, 'green');
    else
      print(
        `left     ${file}: ${NOT_MERGED[outcome]}${line ? ` at line ${line}` : ''}; merge ${file}.new by hand, then delete it`,
        'red',
      );
  }
  for (const each of actions)
    print(`${each.outcome === 'done' ? 'ran    ' : 'put off'}  ${each.package} ${each.method}`);
  printPending(pending);
  if (files.length + merges.length + diverged.length + actions.length + pending.length === 0)
    print(`${environment} is up to date.`);
}
