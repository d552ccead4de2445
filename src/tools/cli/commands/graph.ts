import { Option, type Command } from 'commander';
import { GRAPH_FORMATS } from '../../inspect/format-graph.js';
import { planWarnings } from '../../inspect/warnings.js';
import { openProject } from '../open-project.js';
import { print, printJson, printWarning } from '../output.js';

interface GraphOptions {
  format: keyof typeof GRAPH_FORMATS;
  json?: boolean;
}

export function addGraphCommand(program: Command): void {
  program
    .command('graph')
    .description('print the overrides and requirements as Mermaid or DOT')
    .addOption(new Option('--format <name>', 'the notation').choices(Object.keys(GRAPH_FORMATS)).default('mermaid'))
    .addOption(new Option('--json', 'print the nodes and edges as JSON').conflicts('format'))
    .action(async ({ format, json }: GraphOptions, command: Command) => {
      const [{ makePlan }, { buildGraph }] = await Promise.all([
        import('../../../autoloader/plan/make-plan.js'),
        import('../../inspect/build-graph.js'),
      ]);
      const draft = await makePlan(openProject(command));
      planWarnings(draft.plan).forEach(printWarning);
      const graph = buildGraph(draft);
      if (json) printJson(graph);
      else print(GRAPH_FORMATS[format](graph).join('\n'));
    });
}
