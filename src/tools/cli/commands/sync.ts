import { Option, type Command } from 'commander';
import { openProject } from '../open-project.js';
import { printJson, printWarning } from '../output.js';
import { printSyncReport } from '../print-sync.js';

interface Options {
  dryRun?: boolean;
  check?: boolean;
  merge?: boolean;
  actions: boolean;
  json?: boolean;
}

export function addSyncCommand(program: Command): void {
  program
    .command('sync')
    .description('publish files and run pre-boot actions, as a boot would')
    .option('--dry-run', 'only show what would happen')
    .option('--check', 'change nothing, and exit 1 if a published file is out of date')
    .addOption(new Option('--merge', 'merge upgrades into edited copies').conflicts(['dryRun', 'check']))
    .option('--no-actions', 'publish only, and leave the ledger unread')
    .option('--json', 'print JSON')
    .action(async (options: Options, command: Command) => {
      const { runSync } = await import('../../maintain/run-sync.js');
      const dryRun = options.dryRun ?? options.check;
      // A check is about what is committed, and must work where there is no ledger.
      const request = { dryRun, merge: options.merge, actions: options.actions && !options.check ? undefined : false };
      const report = await runSync(openProject(command), request, printWarning);
      if (options.json) printJson(report);
      else printSyncReport(report, dryRun);
      const isStale = options.check && report.files.length + report.diverged.length > 0;
      if (isStale || report.merges.some(({ outcome }) => outcome !== 'merged')) process.exitCode = 1;
    });
}
