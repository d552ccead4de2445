import type { Command } from 'commander';
import { toPublicPlan } from '../../../autoloader/load/public-plan.js';
import { planWarnings } from '../../inspect/warnings.js';
import { openProject } from '../open-project.js';
import { print, printJson, printTable, printWarning } from '../output.js';

export function addListCommand(program: Command): void {
  program
    .command('list')
    .description('show the bundles in order, and what is skipped and why')
    .option('--json', 'print the plan as JSON')
    .action(async ({ json }: { json?: boolean }, command: Command) => {
      const project = openProject(command);
      const draft = await (await import('../../../autoloader/plan/make-plan.js')).makePlan(project);
      const plan = toPublicPlan(project, draft.plan, [], planWarnings(draft.plan));
      plan.skipped.push(...(await import('../../inspect/recipes.js')).switchedOffRecipes(draft));
      plan.warnings.forEach(printWarning);
      if (json) return printJson(plan);
      const { environment, bundles, skipped } = plan;
      const hasRecipes = bundles.some(({ recipe }) => recipe !== undefined);
      const rows = bundles.map((each, index) => [
        `${index + 1}`,
        each.name,
        each.package,
        each.version,
        each.configKey,
        ...(hasRecipes ? [each.recipe ?? '-'] : []),
      ]);
      if (rows.length === 0) print(`No bundles are active in ${environment}.`);
      else
        printTable(
          ['#', `Bundle (${environment})`, 'Package', 'Version', 'Config key', ...(hasRecipes ? ['Recipe'] : [])],
          rows,
        );
      if (skipped.length === 0) return;
      print();
      printTable(
        ['Skipped', 'Package', 'Why'],
        skipped.map((each) => [each.name ?? '-', each.package, each.reason]),
      );
    });
}
