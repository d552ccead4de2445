import type { Command } from 'commander';
import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../../support/errors/suggest.js';
import { decodeText } from '../../../support/files/decode.js';
import { openProject } from '../open-project.js';
import { print, printJson } from '../output.js';

const COLOURS = { '+': 'green', '-': 'red', '@': 'cyan' } as const;

export function addDiffCommand(program: Command): void {
  program
    .command('diff')
    .description('show how published copies differ from what their packages ship')
    .argument('[name]', 'only this bundle or package')
    .option('--json', 'print JSON')
    .action(async (query: string | undefined, { json }: { json?: boolean }, command: Command) => {
      const [{ makePlan }, diff] = await Promise.all([import('../../../autoloader/plan/make-plan.js'), import('diff')]);
      const { reader, publication, declared } = await makePlan(openProject(command));
      const owners = new Map(
        declared.flatMap(({ names, main }) => names.map((each) => [each, main.target.packageName])),
      );
      const name = query === undefined ? undefined : (owners.get(query) ?? query);
      if (name !== undefined && !publication.lock.has(name)) {
        const problem = `No package "${name}" has published files.${didYouMean(name, [...publication.lock.keys(), ...(name === query ? owners.keys() : [])])}`;
        throw new BundlebootError('INVALID_ARGUMENT', problem, { fix: 'See "bundleboot list" for the names.' });
      }
      const text = (file: string): string => decodeText(reader.read(file)!, { file });
      const differences = publication.copies
        .filter(
          (copy) => (name ?? copy.package) === copy.package && ['edited', 'diverged', 'outdated'].includes(copy.state),
        )
        .map((copy) => {
          const { original, file } = copy;
          const options = { headerOptions: diff.FILE_HEADERS_ONLY, context: 3 };
          return {
            ...copy,
            patch: diff.createTwoFilesPatch(
              original!,
              file,
              text(original!),
              text(file),
              undefined,
              undefined,
              options,
            ),
          };
        });
      if (json) return printJson(differences);
      if (differences.length === 0) print('No copy differs from its original.');
      for (const line of differences.flatMap(({ patch }) => patch.trimEnd().split('\n'))) {
        print(line, COLOURS[line[0] as keyof typeof COLOURS]);
      }
    });
}
