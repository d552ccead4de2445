import type { Command } from 'commander';
import { print, printJson } from '../output.js';

export function addInitCommand(program: Command): void {
  program
    .command('init')
    .description('make an app in this folder, or add Bundleboot to the project here')
    .option('--json', 'print JSON')
    .action(async ({ json }: { json?: boolean }, command: Command) => {
      const { kernelDir } = command.optsWithGlobals<{ kernelDir?: string }>();
      const report = (await import('../../scaffold/init-app.js')).initApp(process.cwd(), kernelDir);
      if (json) return printJson(report);
      const { created, added, todo, ignored } = report;
      for (const file of created) print(`created  ${file}`, 'green');
      for (const key of added) print(`added    ${key} to package.json`, 'cyan');
      if (ignored !== undefined) print(`added    ${ignored} to .gitignore`, 'cyan');
      for (const text of todo) print(`\n${text}`);
      if (created.length + added.length + todo.length === 0 && !ignored) return print('Bundleboot is set up already.');
      const { detectPackageManager } = await import('../../packages/package-manager.js');
      const { name } = await detectPackageManager(process.cwd(), process.env).catch(() => ({ name: 'npm' }));
      print(`\nNext: ${name} install${todo.length === 0 ? `, then ${name} start` : ''}`, 'bold');
    });
}
