import type { IncomingMessage } from 'node:http';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { ASSETS_PATH, pathOf, type Assets } from '../../autoloader/host.js';
import { path } from '../../support/files/builtins.js';

/** The file that a request is for, if it is an asset that is served. Any other request costs one comparison. */
export function findAsset(assets: Assets | undefined, method: string | undefined, url: string): string | undefined {
  return url.includes(ASSETS_PATH) && (method === 'GET' || method === 'HEAD') ? assets?.match(pathOf(url)) : undefined;
}

/** A URL with another hash comes from another version of the app, so this content must not be kept under it. */
function isForGood(assets: Assets, file: string, { url }: IncomingMessage): boolean {
  const version = /[?&]v=(\w+)/.exec(url!)?.[1];
  return version !== undefined && version === assets.hashOf(file);
}

async function sendFile(assets: Assets, file: string, { raw }: FastifyRequest, reply: FastifyReply): Promise<void> {
  const { default: send } = await import('@fastify/send');
  const caching = isForGood(assets, file, raw) && { maxAge: '1y', immutable: true };
  const options = { root: path.dirname(file), index: false, ...caching };
  const { statusCode, headers, stream } = await send(raw, `/${encodeURIComponent(path.basename(file))}`, options);
  void reply.code(statusCode).headers(headers).header('x-content-type-options', 'nosniff').send(stream);
}

/** Call it after the plugins are registered: their hooks then cover the assets, and no route comes before them. */
export function serveAssets(app: FastifyInstance, assets: Assets): void {
  app.addHook('onRequest', (request, reply, done) => {
    const file = findAsset(assets, request.raw.method, request.raw.url!);
    if (file === undefined) done();
    else sendFile(assets, file, request, reply).catch(done);
  });
}
