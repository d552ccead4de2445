import type { Command } from 'commander';
import { openProject } from '../open-project.js';
import { print, printJson } from '../output.js';

export function addCreateCommand(program: Command): void {
  program
    .command('create')
    .description('make a local bundle, or a package to publish')
    .argument('<name>', 'such as blog or @acme/blog')
    .option('--package', 'make a TypeScript package in a new folder here')
    .option('--json', 'print JSON')
    .action(async (name: string, options: { package?: boolean; json?: boolean }, command: Command) => {
      const { createLocalBundle, createPackage } = await import('../../scaffold/create-bundle.js');
      const report = options.package ? createPackage(name) : await createLocalBundle(openProject(command), name);
      if (options.json) return printJson(report);
      for (const file of report.created) print(`created  ${file}`, 'green');
      const next = options.package
        ? `cd ${report.dir}, then npm install and npm test`
        : `start the app; under the kernel, ${report.bundle} answers at ${report.routePath}`;
      print(`\nNext: ${next}`, 'bold');
    });
}
