import { createHmac, randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { sign } from '@octokit/webhooks-methods';
import { WebhookBundle } from '../../../src/bundles/webhook/index.js';
import { makeKernel, send } from '../../kernel/support.js';

export const SECRET = 's3cret-of-the-test';

export const route = (parser, secret = SECRET, rest = {}) => ({ service: `webhook.parser.${parser}`, secret, ...rest });

/** A kernel with the bundle. Unless `consumers` is false, each key has one that calls `consume` and fills `events`. */
export function webhookKernel(webhook, { kernel = {}, consume = () => {}, consumers = true, services, ...rest } = {}) {
  const events = [];
  class Recorder {
    async consume(event) {
      await consume(event);
      events.push(event);
    }
  }
  const app = makeKernel({
    bundles: [new WebhookBundle()],
    configureContainer(container, loader) {
      loader.configure('webhook', webhook);
      loader.configure('kernel', { log_level: 'silent', ...kernel });
      const tags = Object.keys(webhook.routing ?? {}).map((key) => ({ name: 'remote_event.consumer', consumer: key }));
      if (consumers) container.register('recorder', Recorder, { tags });
      services?.(container);
    },
    ...rest,
  });
  return Object.assign(app, { events });
}

export async function serveWebhooks(webhook, options) {
  const kernel = webhookKernel(webhook, options);
  const url = await kernel.listen({ port: 0, host: '127.0.0.1' });
  const ask = (key, request) => send(url, `/webhook/${key}`, request);
  return { kernel, url, events: kernel.events, ask, status: async (key, request) => (await ask(key, request)).status };
}

export function json(body, headers = {}) {
  const text = typeof body === 'string' ? body : JSON.stringify(body);
  return { method: 'POST', headers: { 'content-type': 'application/json', ...headers }, body: text };
}

export const withHeaders = (request, headers) => ({ ...request, headers: { ...request.headers, ...headers } });

export async function github(payload, { id = 'delivery-1', name = 'push', secret = SECRET } = {}) {
  const request = json(payload, { 'x-github-event': name, 'x-github-delivery': id });
  return withHeaders(request, { 'x-hub-signature-256': await sign(secret, request.body) });
}

export function mailgunSignature({ age = 0, secret = SECRET } = {}) {
  const [timestamp, token] = [String(Math.floor(Date.now() / 1000) - age), randomBytes(25).toString('hex')];
  return {
    timestamp,
    token,
    signature: createHmac('sha256', secret)
      .update(timestamp + token)
      .digest('hex'),
  };
}

export const mailgun = (data, signature = mailgunSignature()) => json({ signature, 'event-data': data });

export const postmark = (payload, login = 'user:pass') => json(payload, { authorization: `Basic ${btoa(login)}` });

/** Waits until `holds` does. */
export async function eventually(holds, seconds = 40) {
  const end = Date.now() + seconds * 1000;
  while (!(await holds())) {
    if (Date.now() > end) throw new Error(`Still not true after ${seconds} seconds: ${holds}`);
    await sleep(25);
  }
}
