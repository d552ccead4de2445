import { resolve } from 'node:path';
import type { Command } from 'commander';
import { openProject } from '../open-project.js';
import { print, printError, printJson, printWarning } from '../output.js';

interface Options {
  out?: string;
  entry?: string;
  json?: boolean;
}

async function build({ out, entry, json }: Options, command: Command): Promise<void> {
  const project = openProject(command);
  const { writeBuild } = await import('../../build/write-build.js');
  const file = out === undefined ? resolve(project.dir, `bundleboot.${project.environment}.mjs`) : resolve(out);
  const report = await writeBuild(project, { out: file, entry: entry && resolve(entry) }, printWarning);
  if (json) return printJson(report);
  const count = `${report.bundles.length} bundle${report.bundles.length === 1 ? '' : 's'}`;
  print(`Wrote ${report.file}: ${count} for ${report.environment}. Pass its default export as the option "build".`);
}

export function addBuildCommand(program: Command): void {
  program
    .command('build')
    .description('write a module with static imports, for bundlers and for boots that scan nothing')
    .option('-o, --out <file>', 'where to write it (default: bundleboot.<env>.mjs)')
    .option(
      '--entry <file>',
      'run the file that makes the kernel, to include the modules and files that its code names',
    )
    .option('--json', 'print JSON')
    .action(async (options: Options, command: Command) => {
      if (options.entry === undefined) return build(options, command);
      // The app's code may have left timers or sockets open.
      const status = await build(options, command).then(
        () => 0,
        (error: unknown) => (printError(error), 1),
      );
      process.stderr.write('', () => process.stdout.write('', () => process.exit(status)));
    });
}
