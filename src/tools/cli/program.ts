import { Command, CommanderError } from 'commander';
import packageJson from '../../../package.json' with { type: 'json' };
import { warnOfMisspeltEnvironment } from './check-environment.js';
import { addActionsCommand } from './commands/actions.js';
import { addAddCommand } from './commands/add.js';
import { addAssetsCommand } from './commands/assets.js';
import { addBuildCommand } from './commands/build.js';
import { addCheckCommand } from './commands/check.js';
import { addConfigCommand } from './commands/config.js';
import { addCreateCommand } from './commands/create.js';
import { addDevCommand } from './commands/dev.js';
import { addDiffCommand } from './commands/diff.js';
import { addGraphCommand } from './commands/graph.js';
import { addInitCommand } from './commands/init.js';
import { addListCommand } from './commands/list.js';
import { addRemoveCommand } from './commands/remove.js';
import { addRoutesCommand } from './commands/routes.js';
import { addSearchCommand } from './commands/search.js';
import { addStatusCommand } from './commands/status.js';
import { addStepCommand } from './commands/step.js';
import { addSyncCommand } from './commands/sync.js';
import { addUiCommand } from './commands/ui.js';
import { addWhyCommand } from './commands/why.js';
import { printError, reserveOutput } from './output.js';

/** In the order of `--help`. Each loads what it needs only when it runs. */
const COMMANDS: ((program: Command) => void)[] = [
  addDevCommand,
  addSyncCommand,
  addListCommand,
  addWhyCommand,
  addConfigCommand,
  addRoutesCommand,
  addGraphCommand,
  addUiCommand,
  addStatusCommand,
  addDiffCommand,
  addActionsCommand,
  addSearchCommand,
  addAddCommand,
  addRemoveCommand,
  addStepCommand,
  addBuildCommand,
  addAssetsCommand,
  addInitCommand,
  addCreateCommand,
  addCheckCommand,
];

export function createProgram(): Command {
  const program = new Command('bundleboot')
    .description('Shows and maintains the bundles of the app in the current folder.')
    .version(packageJson.version)
    .option('-e, --env <name>', 'the environment (default: APP_ENV, NODE_ENV or dev)')
    .option('--kernel-dir <folder>', 'the folder that holds config/ (default: the kernelDir setting)')
    .configureHelp({ showGlobalOptions: true })
    .hook('preAction', async (_, command) => {
      if (command.optsWithGlobals<{ json?: boolean }>().json) reserveOutput();
      if (command.name() !== 'step') await warnOfMisspeltEnvironment(command);
    })
    .exitOverride();
  for (const add of COMMANDS) add(program);
  return program;
}

/** Sets the exit status: 0 done, 1 failed, 2 wrong usage. */
export async function runCli(argv: string[]): Promise<void> {
  try {
    await createProgram().parseAsync(argv);
  } catch (error) {
    if (!(error instanceof CommanderError)) printError(error);
    process.exitCode = error instanceof CommanderError ? (error.exitCode === 0 ? 0 : 2) : 1;
  }
}
