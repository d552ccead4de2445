import type { AddressInfo, Socket } from 'node:net';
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

/** @internal Opens the server's port, and closes it without cutting off a request. */
export class Listener {
  readonly #http: HttpServer;
  readonly #sockets = new Set<Socket>();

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
      await app.listen({ port, host });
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

  /** Waits for the requests in flight while the server closes. Resolves with false if time ran out. */
  async drain(seconds: number): Promise<boolean> {
    const { app, work } = this.#http;
    const deadline = Date.now() + seconds * 1000;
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
