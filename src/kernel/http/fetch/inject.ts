import type { RequestListener } from 'node:http';
import { inject as injectInto, type InjectOptions } from 'light-my-request';
import type { Transport } from './transport.js';

/**
 * With a made-up request and response, as in Fastify's `inject()`. Other runtimes only imitate `node:http`: the client of
 * Bun 1.3 ignores a connection that it is given, and opens a real one to the request's host.
 */
export const inject: Transport = async ({ method, path, headers, body, socket, signal }, receiver) => {
  signal.throwIfAborted();
  const dispatch: RequestListener = (request, response) => {
    // The library would read a path that starts with "//" as a host.
    request.url = path;
    Object.assign(request.socket, socket);
    // The library's own option for this raises an error that nothing can catch.
    const leave = (): void => void (request.destroy(), response.destroy());
    signal.addEventListener('abort', leave);
    response.once('close', () => signal.removeEventListener('abort', leave));
    if (typeof receiver === 'function') receiver(request, response);
    else receiver.emit('request', request, response);
  };
  const options = { method, url: '/', headers: { 'user-agent': undefined, ...headers }, payload: body };
  try {
    // Its types know only the common methods.
    const answer = await injectInto(dispatch, { ...options, payloadAsStream: true, validate: false } as InjectOptions);
    // A client that stops reading has left.
    const stream = answer.stream().once('close', () => answer.raw.res.destroy());
    return { status: answer.statusCode, headers: answer.headers, body: stream };
  } finally {
    signal.throwIfAborted();
  }
};
