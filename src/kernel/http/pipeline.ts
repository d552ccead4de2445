import type { FastifyReply, FastifyRequest } from 'fastify';
import type { EventDispatcher } from '../events/event-dispatcher.js';
import { errorPage, isPublic, sendErrorPage, statusOf, toError } from './error-page.js';
import { exchangeOf } from './exchange.js';
import { filterResponse } from './filter-response.js';
import {
  ControllerArgumentsEvent,
  ControllerEvent,
  ExceptionEvent,
  isResponse,
  KernelEvent,
  RequestEvent,
  ViewEvent,
} from './kernel-events.js';
import type { Controller, KernelRequest } from './types.js';
import type { Work } from './work.js';

const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';

const isAnswered = (reply: FastifyReply): boolean =>
  exchangeOf(reply.request).sending || reply.sent || reply.raw.headersSent;

function log(reply: FastifyReply, thrown: unknown): void {
  const err = toError(thrown);
  reply.log.error({ req: reply.request, err }, err.message);
}

/**
 * Takes a routed request through its controller and the kernel's events. An event is made, and a promise awaited,
 * only where something listens, so a plain route costs about what it does in Fastify.
 */
export class Pipeline {
  readonly #events: EventDispatcher;
  readonly #work: Work;
  readonly #debug: boolean;

  constructor(events: EventDispatcher, work: Work, debug: boolean) {
    this.#events = events;
    this.#work = work;
    this.#debug = debug;
  }

  /** `routed` is false if `controller` only redirects or refuses a request that has no route. */
  handle(reply: FastifyReply, controller: Controller, routed: boolean): void {
    const events = this.#events;
    this.#own(reply);
    try {
      const heard =
        events.hasListeners('kernel.request') ||
        events.hasListeners('kernel.controller') ||
        events.hasListeners('kernel.controller_arguments');
      const pending = heard
        ? this.#callWithEvents(reply, controller, routed)
        : this.#settle(reply, controller, controller(reply.request as KernelRequest, reply));
      if (pending === undefined) return;
      const exchange = exchangeOf(reply.request);
      const release = (exchange.release = this.#work.begin());
      if (exchange.sending) release();
      pending.then(release, (error) => {
        this.raise(reply, error);
        release();
      });
    } catch (error) {
      this.raise(reply, error);
    }
  }

  /** Fastify's `onSend` hook. Every answer passes it, also one that a controller sends through `reply`. */
  send(reply: FastifyReply, payload: unknown, done: (error: Error | null, payload?: unknown) => void): void {
    const exchange = exchangeOf(reply.request);
    exchange.sending = true;
    // A controller that returns `reply` never settles if the client leaves.
    exchange.release?.();
    const events = this.#events;
    if (!exchange.owned || !(events.hasListeners('kernel.response') || events.hasListeners('kernel.finish_request'))) {
      return done(null, payload);
    }
    void filterResponse(events, reply, payload).then(
      (filtered) => this.#finish(reply).then(() => done(null, filtered)),
      (error) => {
        if (!exchange.failed) return done(toError(error));
        // The listener has failed on the error page too, which goes out as it is.
        log(reply, error);
        return this.#finish(reply).then(() => done(null, payload));
      },
    );
  }

  /** Fastify's error handler. */
  fail(thrown: unknown, request: FastifyRequest, reply: FastifyReply): void {
    const exchange = exchangeOf(request);
    // The page is not encoded as the answer that failed was.
    if (!reply.raw.headersSent) reply.removeHeader('content-encoding').raw.removeHeader('content-encoding');
    if (exchange.failed || reply.raw.headersSent) return this.#giveUp(reply, thrown);
    exchange.failed = true;
    const isFromPlugin = !exchange.owned && !exchange.inApp;
    this.#own(reply);
    this.#answerError(reply, toError(thrown), isFromPlugin)
      .catch((error) => this.#giveUp(reply, error))
      .finally(this.#work.begin());
  }

  async #callWithEvents(reply: FastifyReply, controller: Controller, routed: boolean): Promise<void> {
    const requested = new RequestEvent(reply);
    await this.#events.dispatch('kernel.request', requested);
    if (isAnswered(reply)) return;
    if (requested.response !== undefined) return void reply.send(requested.response);
    if (!routed) return void controller(requested.request, reply);
    const chosen = new ControllerEvent(reply, controller);
    await this.#events.dispatch('kernel.controller', chosen);
    const call = new ControllerArgumentsEvent(reply, chosen.controller);
    if (!isAnswered(reply)) await this.#events.dispatch('kernel.controller_arguments', call);
    if (isAnswered(reply)) return;
    await this.#settle(reply, call.controller, Reflect.apply(call.controller, undefined, call.arguments));
  }

  #settle(reply: FastifyReply, controller: Controller, result: unknown): Promise<void> | undefined {
    // As in Fastify, a function that takes `reply` and returns nothing may send later, from a callback.
    if (result === reply || (result === undefined && controller.length > 1)) return undefined;
    if (!isThenable(result)) return this.#respond(reply, result);
    return Promise.resolve(result).then((value) => this.#respond(reply, value));
  }

  #respond(reply: FastifyReply, result: unknown): Promise<void> | undefined {
    if (isAnswered(reply)) return undefined;
    if (this.#events.hasListeners('kernel.view') && !isResponse(result) && !(result instanceof Error)) {
      return this.#view(new ViewEvent(reply, result));
    }
    reply.send(result);
    return undefined;
  }

  async #view(event: ViewEvent): Promise<void> {
    await this.#events.dispatch('kernel.view', event);
    if (!isAnswered(event.reply)) event.reply.send(event.response ?? event.result);
  }

  /** Through Fastify, so that plugins' `onError` hooks see it. */
  raise(reply: FastifyReply, error: unknown): void {
    if (!isAnswered(reply)) return void reply.send(toError(error));
    log(reply, error);
    // An answer that was begun on the raw response will never be finished now.
    if (!exchangeOf(reply.request).sending && !reply.raw.writableEnded) reply.raw.destroy();
  }

  async #answerError(reply: FastifyReply, thrown: Error, isFromPlugin: boolean): Promise<void> {
    const event = new ExceptionEvent(reply, thrown);
    exchangeOf(reply.request).sending = false;
    try {
      await this.#events.dispatch('kernel.exception', event);
    } catch (error) {
      log(reply, error);
    }
    const error = toError(event.error);
    const status = statusOf(error) ?? (reply.statusCode >= 400 ? reply.statusCode : 500);
    if ((event.response?.status ?? status) >= 500) log(reply, error);
    if (isAnswered(reply)) return;
    if (event.response !== undefined) return void reply.send(event.response);
    const shown = isPublic(error, status, isFromPlugin && error === thrown) ? 'message' : 'nothing';
    sendErrorPage(reply, error, status, this.#debug ? 'stack' : shown);
  }

  /** The error page itself has failed. Fastify's own would show the message, so this goes around all hooks. */
  #giveUp(reply: FastifyReply, error: unknown): void {
    log(reply, error);
    const { raw } = reply;
    if (raw.headersSent) return void raw.destroy();
    const { type, body } = errorPage(
      toError(error),
      500,
      reply.request.headers.accept,
      this.#debug ? 'stack' : 'nothing',
    );
    raw.writeHead(500, 'Internal Server Error', { 'content-type': type, 'content-length': Buffer.byteLength(body) });
    raw.end(body);
  }

  #own(reply: FastifyReply): void {
    const exchange = exchangeOf(reply.request);
    if (exchange.owned) return;
    exchange.owned = true;
    if (!this.#events.hasListeners('kernel.terminate') && !this.#events.hasListeners('kernel.finish_request')) return;
    const release = this.#work.begin();
    const terminate = (): void => {
      void this.#finish(reply)
        .then(() => this.#notify('kernel.terminate', reply))
        .finally(release);
    };
    if (reply.raw.destroyed) setImmediate(terminate);
    else reply.raw.once('close', terminate);
  }

  async #finish(reply: FastifyReply): Promise<void> {
    const exchange = exchangeOf(reply.request);
    if (exchange.finished) return;
    exchange.finished = true;
    await this.#notify('kernel.finish_request', reply);
  }

  /** For events that come too late to change the answer. */
  async #notify(name: 'kernel.finish_request' | 'kernel.terminate', reply: FastifyReply): Promise<void> {
    try {
      await this.#events.dispatch(name, new KernelEvent(reply));
    } catch (error) {
      log(reply, error);
    }
  }
}
