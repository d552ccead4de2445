import { resolve } from 'node:path';
import type { Command } from 'commander';
import { inspect } from '../inspect.js';
import { openProject } from '../open-project.js';
import { print, printJson } from '../output.js';

export function addAssetsCommand(program: Command): void {
  program
    .command('assets')
    .description("copy the bundles' public files out, with the overrides applied")
    .argument('<folder>', 'the root of a web server; the files go into bundles/ there')
    .option('--for-build', 'copy templates too, to where a single-file build in that folder finds and serves them')
    .option('--json', 'print JSON')
    .action(async (folder: string, options: { forBuild?: boolean; json?: boolean }, command: Command) => {
      const project = openProject(command);
      const [{ plan }, { copyAssets }] = await Promise.all([inspect(project), import('../../build/copy-assets.js')]);
      const files = copyAssets(project, plan, resolve(folder), options.forBuild ?? false);
      if (options.json) return printJson({ environment: project.environment, files });
      for (const file of files) print(`copied   ${file}`, 'green');
      print(`Copied ${files.length} file${files.length === 1 ? '' : 's'} for ${project.environment} to ${folder}.`);
    });
}
