import type { Command } from 'commander';
import { appParameters } from '../../../autoloader/app-parameters.js';
import { formatPlace } from '../../../support/errors/bundleboot-error.js';
import { listConfigValues } from '../../inspect/config-values.js';
import { inspect } from '../inspect.js';
import { openProject } from '../open-project.js';
import { print, printJson, printTable, printWarning } from '../output.js';

export function addConfigCommand(program: Command): void {
  program
    .command('config')
    .description('show each config value with the file that set it')
    .argument('[key]', 'a section or a value, such as blog or blog.title')
    .option('--resolve-env', 'show environment values in place of their placeholders')
    .option('--json', 'print JSON')
    .action(async (key: string | undefined, options: { resolveEnv?: boolean; json?: boolean }, command: Command) => {
      const project = openProject(command);
      const { config, plan } = (await inspect(project)).snapshot;
      config.unloaded?.forEach(printWarning);
      const values = listConfigValues(
        config,
        appParameters(project, { config, plan }, options.resolveEnv ? process.env : undefined),
        key,
      );
      if (options.json) return printJson(values);
      if (values.length === 0) return print(`There is no config in ${project.environment}.`);
      printTable(
        ['Key', 'Value', 'Set in'],
        values.map((each) => [each.key, JSON.stringify(each.value), formatPlace(each.source)]),
      );
    });
}
