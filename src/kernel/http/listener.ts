import type { AddressInfo, Server, Socket } from 'node:net';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { codeOf, messageOf } from '../../support/errors/thrown.js';
import type { HttpServer } from './http-server.js';

/** Where to listen. */
export interface ListenOptions {
  /** `PORT`, else 3000. With 0 the system picks one. */
  port?: number;
  /** `HOST`, else 127.0.0.1. */
  host?: string;
}

const POLL_MS = 10;

function choosePort(given: number | undefined): number {
  const port = String(given ?? (process.env.PORT?.trim() || 3000));
  if (/^\d+$/.test(port) && Number(port) <= 65535) return Number(port);
  throw new BundlebootError('LISTEN_FAILED', `${JSON.stringify(port)} is no port.`, {
    fix: 'Set PORT to a number from 0 to 65535.',
  });
}

/** `localhost` stands for all its addresses, as it does in Fastify. */
function addressesOf(host: string): Promise<string[]> {
  if (host !== 'localhost') return Promise.resolve([host]);
  return new Promise((resolve, reject) => {
    process.getBuiltinModule('node:dns').lookup(host, { all: true }, (error, found) => {
      if (error) reject(error);
      else resolve([...new Set(found.map(({ address }) => address))]);
    });
  });
}

/** @internal Opens the server's port, and closes it without cutting off a request. */
export class Listener {
  readonly #http: HttpServer;
  readonly #sockets = new Set<Socket>();
  readonly #otherAddresses: Server[] = [];

  constructor(http: HttpServer) {
    this.#http = http;
    const { server } = http.app;
    server.on('connection', (socket: Socket) => {
      this.#sockets.add(socket.once('close', () => this.#sockets.delete(socket)));
    });
    // Node.js takes a connection for idle once its response has ended, and would cut off what is still to be flushed.
    const closeIdle = server.closeIdleConnections.bind(server);
    server.closeIdleConnections = () => {
      if ([...this.#sockets].every((socket) => socket.writableLength === 0)) closeIdle();
    };
  }

  /** Resolves with the URL. */
  async listen(options: ListenOptions): Promise<string> {
    const { app } = this.#http;
    const port = choosePort(options.port);
    const host = options.host ?? (process.env.HOST?.trim() || '127.0.0.1');
    try {
      const [first, ...others] = await addressesOf(host);
      await app.listen({ port, host: first });
      for (const address of others) await this.#alsoAccept(address);
    } catch (cause) {
      const fix =
        codeOf(cause) === 'EADDRINUSE'
          ? 'Stop the program that uses the port, or set PORT to another one.'
          : 'Set HOST to an address of this machine, and PORT to a port that this user may open.';
      throw new BundlebootError('LISTEN_FAILED', `Cannot listen on ${host}:${port}: ${messageOf(cause)}`, {
        fix,
        cause,
      });
    }
    return `http://${host.includes(':') ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}`;
  }

  /** Hands an address's connections to the one server. Fastify would make a second, whose sockets nobody can see. */
  #alsoAccept(host: string): Promise<void> {
    const { server } = this.#http.app;
    const other = process
      .getBuiltinModule('node:net')
      .createServer({ allowHalfOpen: true, noDelay: true }, (socket) => server.emit('connection', socket));
    this.#otherAddresses.push(other.unref());
    // A machine may have a name for ::1 and no IPv6.
    return new Promise((resolve) => {
      other.on('error', () => resolve()).listen({ host, port: (server.address() as AddressInfo).port }, resolve);
    });
  }

  /** Waits for the requests in flight while the server closes. Resolves with false if time ran out. */
  async drain(seconds: number): Promise<boolean> {
    const { app, work } = this.#http;
    const deadline = Date.now() + seconds * 1000;
    for (const other of this.#otherAddresses.splice(0)) other.close();
    for (;;) {
      // Node.js closes the connections that are idle when it starts to close, but neither those that become so nor
      // those that have sent nothing yet, as browsers open them.
      app.server.closeIdleConnections();
      const late = Date.now() > deadline;
      for (const socket of this.#sockets) if (late || socket.bytesRead === 0) socket.destroy();
      if (late || (work.idle && this.#sockets.size === 0)) return !late;
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  }
}
