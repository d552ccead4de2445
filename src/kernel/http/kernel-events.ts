import type { FastifyReply } from 'fastify';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { Event } from '../events/event.js';
import type { Controller, KernelRequest } from './types.js';

export function isResponse(value: unknown): value is Response {
  // Reading the global `Response` loads all of undici, which most apps never need.
  return (value as { [Symbol.toStringTag]?: unknown } | null | undefined)?.[Symbol.toStringTag] === 'Response';
}

function checked(response: Response): Response {
  if (isResponse(response)) return response;
  throw new BundlebootError('INVALID_ARGUMENT', 'setResponse() was given something that is no Response.', {
    fix: 'Pass new Response(text) or Response.json(value).',
  });
}

/** An event in the life of a request. `kernel.finish_request` and `kernel.terminate` are just this. */
export class KernelEvent extends Event {
  readonly request: KernelRequest;
  readonly reply: FastifyReply;

  constructor(reply: FastifyReply) {
    super();
    this.request = reply.request as KernelRequest;
    this.reply = reply;
  }
}

/** `kernel.request`: the request is routed, and a listener may answer it in the controller's place. */
export class RequestEvent extends KernelEvent {
  #response: Response | undefined;

  get response(): Response | undefined {
    return this.#response;
  }

  /** Answers the request. No further listener hears of this event. */
  setResponse(response: Response): void {
    this.#response = checked(response);
    this.stopPropagation();
  }
}

/** `kernel.controller`: a listener may replace `controller`. */
export class ControllerEvent extends KernelEvent {
  controller: Controller;

  constructor(reply: FastifyReply, controller: Controller) {
    super(reply);
    this.controller = controller;
  }
}

/** `kernel.controller_arguments`: a listener may change `arguments`, which start as the request and the reply. */
export class ControllerArgumentsEvent extends ControllerEvent {
  arguments: unknown[] = [this.request, this.reply];
}

/** `kernel.view`: the controller returned no `Response`. A listener may replace `result`, or answer. */
export class ViewEvent extends RequestEvent {
  result: unknown;

  constructor(reply: FastifyReply, result: unknown) {
    super(reply);
    this.result = result;
  }
}

/** `kernel.exception`: something threw. A listener may replace `error`, or answer. */
export class ExceptionEvent extends RequestEvent {
  error: Error;

  constructor(reply: FastifyReply, error: Error) {
    super(reply);
    this.error = error;
  }
}

/** `kernel.response`: the answer is about to be sent. A listener may change its headers, or replace it. */
export class ResponseEvent extends KernelEvent {
  #response: Response | undefined;
  readonly #make: () => Response;

  constructor(reply: FastifyReply, make: () => Response) {
    super(reply);
    this.#make = make;
  }

  /** The answer, however the controller gave it. */
  get response(): Response {
    return (this.#response ??= this.#make());
  }

  /** @internal The response, if a listener has asked for it or set one. */
  get touched(): Response | undefined {
    return this.#response;
  }

  setResponse(response: Response): void {
    this.#response = checked(response);
  }
}
