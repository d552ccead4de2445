import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { scratchDir } from './project.js';

/** A Redis of a test's own, on loopback. It is not running until `start()`, and keeps its data over a restart. */
export async function makeRedis(password = 'hunter2/secret') {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const dir = scratchDir('redis');
  const settings = { port, bind: '127.0.0.1', dir, save: '', appendonly: 'yes', requirepass: password };
  const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
  let child;
  const kill = () => child?.kill('SIGKILL');

  return {
    port,
    password,
    url: `redis://:${encodeURIComponent(password)}@127.0.0.1:${port}`,
    signal: (name) => child.kill(name),
    start() {
      child = spawn('redis-server', args, { stdio: ['ignore', 'pipe', 'inherit'] });
      process.once('exit', kill);
      let output = '';
      return new Promise((resolve, reject) => {
        child.stdout.on('data', (chunk) => /Ready to accept connections/.test((output += chunk)) && resolve());
        child.on('error', (cause) => reject(new Error('These tests need redis-server on the PATH.', { cause })));
        child.on('exit', () => reject(new Error(`redis-server ended:\n${output}`)));
      });
    },
    async stop() {
      process.off('exit', kill);
      if (kill()) await once(child, 'exit');
      child = undefined;
    },
  };
}

/**
 * A proxy on loopback in front of `redis`. After `vanish()` its connections stay open and carry nothing, as when a peer is
 * gone without a reset. So do those that are made until `reappear()`.
 */
export async function proxyTo(redis) {
  const sockets = new Set();
  let [isGone, swallowed] = [false, 0];
  const keep = (socket) => (sockets.add(socket), socket.on('error', () => {}));
  const server = createServer({ allowHalfOpen: true }, (client) => {
    keep(client);
    if (isGone) swallowed++;
    else client.pipe(keep(connect(redis.port, '127.0.0.1'))).pipe(client);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: redis.url.replace(/\d+$/, server.address().port),
    swallowed: () => swallowed,
    vanish() {
      isGone = true;
      for (const socket of sockets) socket.unpipe().resume();
    },
    reappear: () => (isGone = false),
    close() {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  };
}
