import type { Command } from 'commander';
import type { Project } from '../../../autoloader/project/locate.js';
import { listActionStates, pendingActionsOf, readSituation, type ActionState } from '../../inspect/action-states.js';
import { openProject } from '../open-project.js';
import { print, printJson, printTable, printWarning } from '../output.js';
import { printSyncReport } from '../print-sync.js';

async function readStates(project: Project): Promise<ActionState[]> {
  const { plan } = await (await import('../../../autoloader/plan/make-plan.js')).makePlan(project);
  return listActionStates(await readSituation(project, plan));
}

export function addActionsCommand(program: Command): void {
  const actions = program.command('actions').description('list the ledger, or run or forget actions');
  const wantsJson = (): boolean => actions.opts<{ json?: boolean }>().json ?? false;
  actions.option('--json', 'print JSON').action(async (_options: unknown, command: Command) => {
    const states = await readStates(openProject(command));
    if (wantsJson()) return printJson(states);
    if (states.length === 0) return print('The ledger is empty.');
    const rows = states.map((each) => [each.package, each.version ?? '-', each.state, each.pending.join(', ') || '-']);
    printTable(['Package', 'Version', 'State', 'Pending'], rows);
  });
  actions
    .command('run')
    .description('sync, and run the pre-boot actions whatever the "actions" setting says')
    .action(async (_options: unknown, command: Command) => {
      const { runSync } = await import('../../maintain/run-sync.js');
      (wantsJson() ? printJson : printSyncReport)(await runSync(openProject(command), { actions: true }, printWarning));
    });
  actions
    .command('uninstall')
    .description("run one package's uninstall actions now; they may destroy its data")
    .argument('<package>')
    .action(async (name: string, _options: unknown, command: Command) => {
      const project = openProject(command);
      const ran = await (
        await import('../../maintain/explicit-actions.js')
      ).uninstallByCommand(project, name, printWarning);
      const pending = pendingActionsOf((await readStates(project)).filter((each) => each.package === name));
      const report = { environment: project.environment, files: [], merges: [], diverged: [], actions: ran, pending };
      if (wantsJson()) printJson(report);
      else if (ran.length + pending.length > 0) printSyncReport(report);
      else print(`${name} is marked as uninstalled in ${project.environment}; no action was left to run.`);
      if (ran.some(({ outcome }) => outcome === 'put-off')) process.exitCode = 1;
    });
  actions
    .command('forget')
    .description("drop one package's entry without running anything")
    .argument('<package>')
    .action(async (name: string, _options: unknown, command: Command) => {
      const project = openProject(command);
      await (await import('../../maintain/explicit-actions.js')).forgetPackage(project, name, printWarning);
      if (wantsJson()) printJson({ environment: project.environment, package: name });
      else
        print(`Forgot ${name} in ${project.environment}. If it is installed, the next boot runs its install actions.`);
    });
}
