import type { Command } from 'commander';
import { openProject } from '../open-project.js';
import { print, printJson, printWarning } from '../output.js';
import { printSyncReport } from '../print-sync.js';

export function addRemoveCommand(program: Command): void {
  program
    .command('remove')
    .description('uninstall a bundle and run its uninstall actions, which may destroy its data')
    .argument('<package>')
    .option('--json', 'print JSON')
    .action(async (name: string, { json }: { json?: boolean }, command: Command) => {
      const env = { ...process.env };
      const { removePackage } = await import('../../packages/remove-package.js');
      const report = await removePackage(openProject(command), name, env, printWarning);
      if (json) return printJson(report);
      print(`Removed ${[name, report.version ?? []].flat().join(' ')}.`, 'bold');
      for (const bundle of report.bundles) print(`unloads  ${bundle.name} (${bundle.package})`, 'red');
      printSyncReport(report);
    });
}
