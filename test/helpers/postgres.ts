import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, dirname, join } from 'node:path';
import pg from 'pg';
import { until } from './booting.js';
import { run, scratchDir } from './project.js';

const DEBIAN = '/usr/lib/postgresql';
const NOBODY = 65534;
/** Neither PostgreSQL nor PgBouncer runs as root. */
const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};

/** With characters that a URL must encode. */
export const PASSWORD = 'Zq7 p@ss/w0rd#Xk';

function findBinaries() {
  const versions = fs.existsSync(DEBIAN) ? fs.readdirSync(DEBIAN).sort((a, b) => b - a) : [];
  const folders = [...versions.map((each) => join(DEBIAN, each, 'bin')), ...process.env.PATH.split(delimiter)];
  const folder = folders.find((each) => ['initdb', 'postgres'].every((name) => fs.existsSync(join(each, name))));
  if (folder === undefined) throw new Error('These tests need PostgreSQL. On Debian: apt-get install postgresql');
  return folder;
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Resolves once the server has logged `ready`, with a function that stops it. */
async function startServer(command, args, cwd, ready, signal) {
  const server = spawn(command, args, { ...user, cwd, stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(server, 'exit');
  const shutDown = () => server.kill(signal);
  process.once('exit', shutDown);
  let log = '';
  server.stderr.on('data', (chunk) => (log += chunk));
  await until(() => log.includes(ready) || server.exitCode !== null);
  if (server.exitCode !== null) throw new Error(`${command} did not start: ${log}`);
  return async () => {
    shutDown();
    await exited;
  };
}

/** Starts a throwaway server on loopback. */
export async function startPostgres() {
  const binaries = findBinaries();
  const data = scratchDir('data');
  const passwordFile = join(dirname(data), 'password');
  fs.writeFileSync(passwordFile, PASSWORD);
  if (user.uid) for (const path of [data, passwordFile]) fs.chownSync(path, NOBODY, NOBODY);
  const options = { ...user, cwd: data };
  const setUp = [
    '-D',
    data,
    '-U',
    'tester',
    '--pwfile',
    passwordFile,
    '-A',
    'scram-sha-256',
    '-E',
    'UTF8',
    '--no-locale',
    '--no-sync',
  ];
  const made = await run(join(binaries, 'initdb'), setUp, options);
  if (made.status !== 0) throw new Error(`initdb failed: ${made.stderr}`);

  const port = await freePort();
  const settings = ['listen_addresses=127.0.0.1', `port=${port}`, 'unix_socket_directories=', 'fsync=off'];
  const args = ['-D', data, ...settings.flatMap((each) => ['-c', each])];
  const stop = await startServer(join(binaries, 'postgres'), args, data, 'ready to accept connections', 'SIGINT');

  const url = (database = 'postgres', password = PASSWORD) =>
    `postgres://tester:${encodeURIComponent(password)}@127.0.0.1:${port}/${database}`;
  return {
    url,
    async query(text, database) {
      const client = new pg.Client(url(database));
      await client.connect();
      return (await client.query(text).finally(() => client.end())).rows;
    },
    stop,
  };
}

/** PgBouncer in front of `server`. `pools` gives the settings of each database that it offers. */
export async function startPgBouncer(server, pools) {
  const folders = ['/usr/sbin', ...process.env.PATH.split(delimiter)];
  const command = folders.map((each) => join(each, 'pgbouncer')).find((each) => fs.existsSync(each));
  if (command === undefined) throw new Error('These tests need PgBouncer. On Debian: apt-get install pgbouncer');
  const [dir, port, target] = [scratchDir('pooler'), await freePort(), new URL(server.url()).port];
  const databases = Object.entries(pools).map(
    ([name, settings]) => `${name} = host=127.0.0.1 port=${target} dbname=postgres ${settings}`,
  );
  const settings = ['listen_addr = 127.0.0.1', `listen_port = ${port}`, 'unix_socket_dir =', 'auth_file = users.txt'];
  fs.writeFileSync(join(dir, 'users.txt'), `"tester" "${PASSWORD}"\n`);
  fs.writeFileSync(join(dir, 'pooler.ini'), ['[databases]', ...databases, '[pgbouncer]', ...settings, ''].join('\n'));
  const stop = await startServer(command, ['pooler.ini'], dir, 'process up', 'SIGQUIT');
  return { url: (pool) => server.url(pool).replace(`:${target}/`, `:${port}/`), stop };
}
