import { BundlebootError } from '../../index.js';
import type { ContainerBuilder } from '../../kernel/index.js';

/** One entry of `webhook.routing`. */
export interface WebhookRouting {
  service: string;
  secret: string | string[];
  ips?: string | string[];
}

/** The `webhook` section of the config, with its defaults filled in. */
export interface WebhookConfig {
  routing?: Record<string, WebhookRouting> | null;
  path: string;
  redelivery_window: number;
  memory_entries: number;
  queue?: string | null;
  queue_name?: string;
  attempts: number;
  backoff: number;
  concurrency: number;
  worker_timeout: number;
}

export interface Settings extends WebhookConfig {
  routing: Record<string, WebhookRouting>;
  /** The error for a wrong value. It never quotes the value, which may be a secret. */
  fault: (path: string[], problem: string, fix: string) => BundlebootError;
}

const texts = { type: ['string', 'array'], minLength: 1, minItems: 1, items: { type: 'string', minLength: 1 } };

export const configSchema: object = {
  type: 'object',
  additionalProperties: false,
  properties: {
    routing: {
      type: ['object', 'null'],
      additionalProperties: {
        type: 'object',
        additionalProperties: false,
        required: ['service', 'secret'],
        // The secret is checked later, with better messages than a schema can give.
        properties: { service: { type: 'string' }, secret: {}, ips: texts },
      },
    },
    path: { type: 'string', pattern: '^/', default: '/webhook' },
    redelivery_window: { type: 'number', minimum: 0, default: 86_400 },
    memory_entries: { type: 'integer', minimum: 1, maximum: 10_000_000, default: 100_000 },
    queue: { type: ['string', 'null'] },
    queue_name: { type: 'string', pattern: '^[^:]+$' },
    attempts: { type: 'integer', minimum: 1, maximum: 25, default: 10 },
    backoff: { type: 'number', minimum: 0, maximum: 3600, default: 5 },
    concurrency: { type: 'integer', minimum: 1, default: 5 },
    worker_timeout: { type: 'number', minimum: 1, maximum: 86_400, default: 30 },
  },
};

export function readSettings(config: WebhookConfig, container: ContainerBuilder): Settings {
  const fault: Settings['fault'] = (path, problem, fix) =>
    new BundlebootError('INVALID_CONFIG', `"${['webhook', ...path].join('.')}" ${problem}`, {
      ...container.placeOf('webhook', ...path),
      fix,
    });
  const routing = config.routing ?? {};
  for (const key of Object.keys(routing).filter((each) => !/^\w[\w.-]*$/.test(each))) {
    throw fault(['routing', key], 'cannot be a part of a URL.', 'Name it with letters, digits, "_", "-" and ".".');
  }
  return { ...config, routing, fault };
}
