import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Starts an app on a free port. Resolves, once it listens, with its `url`, its `output` so far and `stop()`. */
export function serve(args, { cwd, env, program = process.execPath }) {
  const child = spawn(program, args, { cwd, env: { ...env, HOST: '127.0.0.1', PORT: '0' } });
  const kill = () => child.kill();
  // First, since Windows deletes no folder that a process runs in.
  process.prependOnceListener('exit', kill);
  const closed = once(child, 'close').finally(() => process.off('exit', kill));
  const stop = () => {
    kill();
    return closed;
  };
  let output = '';
  return new Promise((resolve, reject) => {
    const collect = (text) => {
      output += text;
      const url = /^Listening on (\S+).*\n/m.exec(output)?.[1];
      if (url) resolve({ url, output, stop });
    };
    for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', collect);
    closed.then(() => reject(new Error(`${program} ${args.join(' ')} ended without listening:\n${output}`)), reject);
  });
}
