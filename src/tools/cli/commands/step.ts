import { Argument, type Command } from 'commander';
import type { Step } from '../../step.js';

const STEPS: Record<string, () => Promise<Step<never, unknown>>> = {
  settle: async () => (await import('../../packages/settle.js')).settle,
  check: async () => (await import('../../check/check-project.js')).checkProject,
  kernel: async () => (await import('../../check/assemble-kernel.js')).assembleKernel,
  sync: async () => (await import('../../maintain/run-sync.js')).runSync,
  uninstall: async () => (await import('../../packages/prepare-uninstall.js')).uninstallInPlace,
};

/** The child process in which `add`, `remove` and `check` run bundle code. */
export function addStepCommand(program: Command): void {
  program
    .command('step', { hidden: true })
    .addArgument(new Argument('<name>').choices(Object.keys(STEPS)))
    .action(async (name: string, _options: unknown, command: Command) => {
      if (process.send === undefined) command.error('error: this command is internal');
      await (await import('../../step.js')).serveStep(STEPS[name]!);
    });
}
