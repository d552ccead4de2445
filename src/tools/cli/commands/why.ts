import type { Command } from 'commander';
import { formatPlace } from '../../../support/errors/bundleboot-error.js';
import type { Explanation } from '../../inspect/why.js';
import { openProject } from '../open-project.js';
import { print, printJson, printWarning } from '../output.js';

function printExplanation(explanation: Explanation, environment: string, total: number): void {
  const { name, loaded, reason, position, declaredBy, order } = explanation;
  const subject = name === undefined ? explanation.package : `${name} (${explanation.package})`;
  print(
    loaded
      ? `${subject} is loaded in ${environment}, as ${position} of ${total}.`
      : `${subject} is not loaded: ${reason}.`,
    'bold',
  );
  for (const each of declaredBy) {
    print(
      `  Declared for ${each.environments.join(', ').replace(/^all$/, 'all environments') || 'no environment'} in ${formatPlace(each.source)}`,
    );
    const chain = each.via.length > 0 ? ` (${[...each.via, each.package].join(' > ')})` : '';
    print(`    ${each.package} is ${each.reason}${chain}`);
  }
  if (explanation.unusedRecipe !== undefined) print(`  ${explanation.unusedRecipe.replace(/^t/, 'T')}.`);
  if (order.length > 0) print('  Its place:');
  for (const line of order) print(`    ${line}`);
}

export function addWhyCommand(program: Command): void {
  program
    .command('why')
    .description('explain who declared a bundle, and why it sits where it does')
    .argument('<name>', 'a bundle or a package')
    .option('--json', 'print JSON')
    .action(async (name: string, { json }: { json?: boolean }, command: Command) => {
      const [{ makePlan }, { explain, routeWarnings }] = await Promise.all([
        import('../../../autoloader/plan/make-plan.js'),
        import('../../inspect/why.js'),
      ]);
      const draft = await makePlan(openProject(command));
      const explanations = explain(name, draft);
      (await routeWarnings(explanations, draft)).forEach(printWarning);
      if (json) return printJson(explanations);
      for (const [index, each] of explanations.entries()) {
        if (index > 0) print();
        printExplanation(each, draft.plan.environment, draft.plan.bundles.length);
      }
    });
}
