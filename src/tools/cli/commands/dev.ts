import type { Command } from 'commander';
import { chooseEnvironment } from '../../../autoloader/project/environment.js';
import { locateProject } from '../../../autoloader/project/locate.js';
import { kernelDirOf } from '../open-project.js';
import { print, printError, printWarning } from '../output.js';

export function addDevCommand(program: Command): void {
  program
    .command('dev')
    .description("run the app's entry, and restart it when its code, config or packages change")
    .action(async (_: object, command: Command) => {
      const { runDev } = await import('../../dev/run-dev.js');
      const { env } = command.optsWithGlobals<{ env?: string }>();
      await runDev({
        // What is watched is the same in every environment.
        locate: () => locateProject(kernelDirOf(command), 'dev'),
        env: env === undefined ? process.env : { ...process.env, APP_ENV: chooseEnvironment(env) },
        say: (line) => print(line, 'cyan'),
        warn: printWarning,
        report: printError,
      });
    });
}
