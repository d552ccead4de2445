import type { Command } from 'commander';
import { messageOf } from '../../../support/errors/thrown.js';
import type { AddReport } from '../../packages/add-package.js';
import { openProject } from '../open-project.js';
import { print, printError, printJson, printWarning } from '../output.js';
import { printSyncReport } from '../print-sync.js';

interface Options {
  dev?: boolean;
  outsideCatalog?: boolean;
  json?: boolean;
}

function printReport(report: AddReport): void {
  const { package: name, version, previousVersion = version } = report;
  print(
    previousVersion === version
      ? `Added ${name} ${version}.`
      : `Updated ${name} from ${previousVersion} to ${version}.`,
    'bold',
  );
  for (const bundle of report.bundles) print(`loads    ${bundle.name} (${bundle.package} ${bundle.version})`, 'green');
  if (report.switchedOn) print(`added    ${name} to the "recipes" setting`, 'cyan');
  for (const secret of report.secrets) {
    print(`wrote    a random ${secret} to .env.local; tests need their own, as in .env.test`, 'cyan');
  }
  printSyncReport(report);
  if (report.recommended.length > 0) print(`Recommended with ${name}:`, 'bold');
  for (const { package: other, description, inCatalog } of report.recommended) {
    print(`  ${other}  ${inCatalog ? description.replace(/\s+/g, ' ') : '(not in the catalog)'}`.trimEnd());
  }
}

/** `undefined` if the user ends the questions with Ctrl-C or Ctrl-D. */
async function confirm(question: string): Promise<boolean | undefined> {
  const lines = (await import('node:readline')).createInterface({ input: process.stdin, output: process.stdout });
  return new Promise((resolve) => {
    lines.once('close', () => resolve(undefined));
    lines.question(`${question} [y/N] `, (answer) => {
      resolve(/^y(?:es)?$/i.test(answer.trim()));
      lines.close();
    });
  });
}

export function addAddCommand(program: Command): void {
  program
    .command('add')
    .description('install a bundle, publish its files and run its pre-boot actions')
    .argument('<package>', 'a name, name@version, a tarball or a folder')
    .option('-D, --dev', 'save it as a dev dependency')
    .option('--outside-catalog', 'allow a package or a version that the catalog does not list')
    .option('--json', 'print JSON, and ask nothing')
    .action(async (wanted: string, { dev, outsideCatalog, json }: Options, command: Command) => {
      const env = { ...process.env };
      const project = openProject(command);
      const [{ loadCatalog }, { addPackage }] = await Promise.all([
        import('../../packages/catalog/load-catalog.js'),
        import('../../packages/add-package.js'),
      ]);
      const catalog = await loadCatalog(project).catch((error: unknown) => {
        if (!outsideCatalog) throw error;
        return void printWarning(messageOf(error));
      });
      catalog?.warnings.forEach(printWarning);
      const report = await addPackage(project, { package: wanted, catalog, dev, outsideCatalog, env }, printWarning);
      if (json) return printJson(report);
      printReport(report);
      if (!process.stdin.isTTY || !process.stdout.isTTY) return;
      const offers = new Set<string>();
      const offer = ({ recommended }: AddReport): void => {
        for (const each of recommended) if (each.inCatalog) offers.add(each.package);
      };
      offer(report);
      for (const name of offers) {
        const answer = await confirm(`Add ${name}?`);
        if (answer === undefined) return print();
        if (!answer) continue;
        try {
          const next = await addPackage(project, { package: name, catalog, dev, env }, printWarning);
          printReport(next);
          offer(next);
        } catch (error) {
          printError(error);
          process.exitCode = 1;
        }
      }
    });
}
