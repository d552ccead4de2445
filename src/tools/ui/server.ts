import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { messageOf } from '../../support/errors/thrown.js';
import { Api } from './api.js';
import { readAssets } from './built-files.js';
import { refusalOf, SAFETY_HEADERS } from './guard.js';
import { send } from './respond.js';
import type { Site } from './site.js';

export interface Ui {
  /** With the token. */
  url: string;
  isBusy(): boolean;
  /** A running job goes on to its end, and keeps the process alive until then. */
  close(): Promise<void>;
}

/** Serves the page on loopback. Port 0 takes a free one. */
export async function startUi(site: Site, port: number): Promise<Ui> {
  const token = randomBytes(24).toString('hex');
  const assets = await readAssets();
  const api = new Api(site);

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    response.setHeaders(SAFETY_HEADERS);
    const refusal = refusalOf(request, token);
    if (refusal !== undefined) return send(response, 403, 'text/plain', refusal);
    const { pathname, searchParams } = new URL(request.url!, 'http://localhost');
    // The page's links are relative, so they carry the token only after a slash.
    if (pathname === `/${token}`) return void response.writeHead(302, { location: `/${token}/` }).end();
    const path = pathname.slice(`/${token}/`.length);
    const asset = request.method === 'GET' ? assets.get(path) : undefined;
    if (asset !== undefined) return send(response, 200, asset.type, asset.bytes);
    await api.answer(`${request.method} ${path}`, searchParams, response);
  }

  const server = createServer((request, response) => void answer(request, response).catch(() => response.destroy()));
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (cause) {
    const fix = 'Choose another --port, or leave it out to get a free one.';
    throw new BundlebootError('LISTEN_FAILED', `The page cannot be served: ${messageOf(cause)}`, { fix, cause });
  }
  const bound = server.address() as AddressInfo;
  return {
    url: `http://${bound.address}:${bound.port}/${token}/`,
    isBusy: () => api.isBusy,
    close: async () => {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
