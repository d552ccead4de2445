import type { Command } from 'commander';
import type { CopyState } from '../../../autoloader/publish/copies.js';
import { mergeCommand } from '../../../autoloader/publish/layout.js';
import { listActionStates, pendingActionsOf, readSituation } from '../../inspect/action-states.js';
import { listFileChanges } from '../../inspect/file-changes.js';
import { inspect } from '../inspect.js';
import { openProject } from '../open-project.js';
import { print, printJson } from '../output.js';
import { printPending } from '../print-sync.js';

const NOTES: Record<Exclude<CopyState, 'current'>, string> = {
  missing: 'not published yet',
  outdated: 'the package ships a newer version',
  edited: 'your edit is in use',
  diverged: 'edited, and outdated too',
  leftover: 'edited, but no longer shipped and not loaded',
};

export function addStatusCommand(program: Command): void {
  program
    .command('status')
    .description('show edited and outdated copies, and pending actions')
    .option('--json', 'print JSON')
    .action(async ({ json }: { json?: boolean }, command: Command) => {
      const project = openProject(command);
      const inspection = await inspect(project);
      const copies = inspection.publication.copies.flatMap(({ state, ...copy }) =>
        state === 'current' ? [] : { ...copy, state },
      );
      const states = listActionStates(await readSituation(project, inspection.plan));
      const pending = pendingActionsOf(states);
      const waiting = states.filter(({ state }) => state === 'waiting').map((each) => each.package);
      const files = listFileChanges(inspection);
      if (json) return printJson({ environment: project.environment, copies, files, pending, waiting });
      for (const { state, file } of copies) {
        const advice = state === 'diverged' ? `: see "${mergeCommand(file)}"` : '';
        print(`${state.padEnd(8)} ${file} (${NOTES[state]}${advice})`);
      }
      for (const { file, change } of files.filter((each) => !copies.some((copy) => copy.file === each.file))) {
        print(`outdated ${file} (the next sync will ${change} it)`);
      }
      printPending(pending);
      for (const name of waiting)
        print(
          `waiting  ${name} is gone; "bundleboot actions uninstall ${name} --env ${project.environment}" runs its uninstall actions`,
        );
      if (copies.length + files.length + pending.length + waiting.length === 0)
        print(`${project.environment} is up to date.`);
    });
}
