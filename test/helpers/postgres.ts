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

/** Starts a throwaway server on loopback. PostgreSQL refuses to run as root. */
export async function startPostgres() {
  const binaries = findBinaries();
  const data = scratchDir('data');
  const passwordFile = join(dirname(data), 'password');
  const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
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
  const server = spawn(join(binaries, 'postgres'), args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(server, 'exit');
  const shutDown = () => server.kill('SIGINT');
  process.once('exit', shutDown);
  let log = '';
  server.stderr.on('data', (chunk) => (log += chunk));
  await until(() => log.includes('ready to accept connections') || server.exitCode !== null);
  if (server.exitCode !== null) throw new Error(`PostgreSQL did not start: ${log}`);

  const url = (database = 'postgres', password = PASSWORD) =>
    `postgres://tester:${encodeURIComponent(password)}@127.0.0.1:${port}/${database}`;
  return {
    url,
    async query(text, database) {
      const client = new pg.Client(url(database));
      await client.connect();
      return (await client.query(text).finally(() => client.end())).rows;
    },
    async stop() {
      shutDown();
      await exited;
    },
  };
}
