import { resolve } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { openProject } from '../open-project.js';
import { print } from '../output.js';

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('Give a number from 0 to 65535.');
}

export function addUiCommand(program: Command): void {
  program
    .command('ui')
    .description('serve a local page that shows what is loaded, and why')
    .option('--port <number>', 'the port on 127.0.0.1 (default: a free one)', parsePort)
    .action(async ({ port = 0 }: { port?: number }, command: Command) => {
      const [{ startUi }, { isolateEnv }] = await Promise.all([
        import('../../ui/server.js'),
        import('../../ui/isolate-env.js'),
      ]);
      const { dir, kernelDir, environment } = isolateEnv(() => openProject(command));
      const ui = await startUi({ dir, kernelDir: resolve(dir, kernelDir), environment }, port);
      const signals = ['SIGINT', 'SIGTERM'] as const;
      const stop = (): void => {
        for (const signal of signals) process.off(signal, stop);
        if (ui.isBusy()) print('Waiting for the running install or removal to end.');
        void ui.close();
      };
      for (const signal of signals) process.on(signal, stop);
      print(ui.url, 'bold');
      print('Open this address in a browser. Keep it to yourself: it can install packages. Ctrl+C stops.');
    });
}
