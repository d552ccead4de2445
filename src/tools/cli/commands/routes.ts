import type { Command } from 'commander';
import { formatPlace } from '../../../support/errors/bundleboot-error.js';
import { listRoutes } from '../../inspect/route-list.js';
import { unloadedWarnings } from '../../../autoloader/routing/unloaded.js';
import { inspect } from '../inspect.js';
import { openProject } from '../open-project.js';
import { print, printJson, printTable, printWarning } from '../output.js';

export function addRoutesCommand(program: Command): void {
  program
    .command('routes')
    .description('show the routes in match order')
    .option('--json', 'print JSON')
    .action(async ({ json }: { json?: boolean }, command: Command) => {
      const project = openProject(command);
      const { snapshot } = await inspect(project);
      unloadedWarnings(snapshot.routing).forEach(printWarning);
      const { warnings, routes, unexpanded } = await listRoutes(project, snapshot);
      const list = { routes, unexpanded };
      warnings.forEach(printWarning);
      if (json) return printJson(list);
      const rows = list.routes.map(({ name, methods, host, path, defaults: { _controller: controller }, source }) => {
        return [
          name,
          methods.join('|') || 'ANY',
          host + path,
          typeof controller === 'string' ? controller : '-',
          source.package ?? 'the app',
        ];
      });
      if (rows.length === 0) print(`There are no routes in ${project.environment}.`);
      else printTable(['Name', 'Methods', 'Path', 'Controller', 'From'], rows);
      if (list.unexpanded.length === 0) return;
      print();
      const imports = list.unexpanded.map(({ name, type, resource, source }) => [
        name,
        type,
        resource,
        formatPlace(source),
      ]);
      printTable(['Unexpanded import', 'Type', 'Resource', 'Written in'], imports);
    });
}
