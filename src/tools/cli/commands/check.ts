import { Option, type Command } from 'commander';
import { pipedTexts } from '../../../autoloader/project/dotenv.js';
import type { CheckReport, CheckRequest } from '../../check/check-project.js';
import { openProject } from '../open-project.js';
import { print, printJson, printWarning } from '../output.js';

interface Options {
  app?: boolean;
  package?: boolean;
  import: boolean;
  strict?: boolean;
  json?: boolean;
}

function printReport({ kind, environments, problems }: CheckReport): void {
  for (const { severity, code, message, environments: where } of problems) {
    const only = where.length > 0 && where.length < environments.length ? ` (in ${where.join(', ')})` : '';
    print(`${severity}${code === undefined ? '' : ` ${code}`}${only}`, severity === 'error' ? 'red' : 'yellow');
    print(`${message.replace(/^/gm, '  ')}\n`);
  }
  const counts = ['error', 'warning'].map((word) => {
    const { length } = problems.filter(({ severity }) => severity === word);
    return `${length} ${word}${length === 1 ? '' : 's'}`;
  });
  const scope = environments.length > 0 ? ` in ${environments.join(', ')}` : '';
  print(`Checked the ${kind}${scope}: ${problems.length === 0 ? 'no problems' : counts.join(', ')}.`, 'bold');
}

export function addCheckCommand(program: Command): void {
  program
    .command('check')
    .description("find all that would fail in an app's environments, or in a bundle once it is published")
    .addOption(new Option('--app', 'take this folder for an app').conflicts('package'))
    .option('--package', "take this folder for a bundle's package")
    .option('--no-import', 'run no bundle code: search modules for their exports instead of importing them')
    .option('--strict', 'exit 1 on warnings too')
    .option('--json', 'print JSON')
    .action(async (options: Options, command: Command) => {
      const request: CheckRequest = {
        kind: options.app ? 'app' : options.package ? 'package' : undefined,
        isOneEnvironment: command.optsWithGlobals<{ env?: string }>().env !== undefined,
        mayImport: options.import,
        env: { ...process.env },
      };
      const { runStep } = await import('../../step.js');
      // The report has the warnings about `.env` files.
      const project = openProject(command, () => {});
      const report = await runStep<CheckReport>('check', project, { ...request, piped: [...pipedTexts] }, printWarning);
      (options.json ? printJson : printReport)(report);
      if (report.problems.some(({ severity }) => options.strict || severity === 'error')) process.exitCode = 1;
    });
}
