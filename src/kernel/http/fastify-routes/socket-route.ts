import type { FastifyReply, FastifyRequest } from 'fastify';
import type { EventDispatcher } from '../../events/event-dispatcher.js';
import { asAppHook, type Hook } from './app-hook.js';
import { exchangeOf } from '../exchange.js';
import { RequestEvent } from '../kernel-events.js';
import type { Controller } from '../types.js';

export interface SocketParts {
  controller: Controller;
  events: EventDispatcher;
}

/**
 * The options of a route for @fastify/websocket, which calls the controller with the socket and the request. Listeners
 * of `kernel.request` hear of the upgrade, since they may be what guards the route.
 */
export function socketOptions(options: Record<string, unknown>, { controller, events }: SocketParts): object {
  async function announce(request: FastifyRequest & { ws?: boolean }, reply: FastifyReply): Promise<unknown> {
    if (!request.ws) return undefined;
    const event = new RequestEvent(reply);
    await events.dispatch('kernel.request', event);
    if (exchangeOf(request).sending) return reply;
    return event.response && reply.send(event.response);
  }
  const preHandler = [...((options.preHandler ?? []) as unknown[]), asAppHook(announce as Hook)];
  return { ...options, preHandler, ...(Boolean(options.websocket) && { handler: controller }) };
}
