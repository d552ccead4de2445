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
  const [{ writeBuild }, { entryOf }] = [await import('../../build/write-build.js'), await import('../../entry.js')];
  const file = out === undefined ? resolve(project.dir, `bundleboot.${project.environment}.mjs`) : resolve(out);
  const request = { out: file, entry: entry === undefined ? entryOf(project) : resolve(entry) };
  const report = await writeBuild(project, request, printWarning);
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
      'run the file that makes the kernel, to include the modules and files that its code names (default: the entry setting)',
    )
    .option('--json', 'print JSON')
    .action(async (options: Options, command: Command) => {
      // The app's code may have left timers or sockets open.
      const status = await build(options, command).then(
        () => 0,
        (error: unknown) => (printError(error), 1),
      );
      process.stderr.write('', () => process.stdout.write('', () => process.exit(status)));
    });
}
