import type { Container, ContainerBuilder, RouteConfigurator } from '../../kernel/index.js';
import { Consumers } from './delivery/consumers.js';
import { DirectDelivery } from './delivery/direct-delivery.js';
import { readEndpoints, type Endpoint } from './endpoints.js';
import { GithubParser } from './providers/github-parser.js';
import { MailgunPayloadConverter } from './providers/mailgun-converter.js';
import { MailgunParser } from './providers/mailgun-parser.js';
import { PostmarkPayloadConverter } from './providers/postmark-converter.js';
import { PostmarkParser } from './providers/postmark-parser.js';
import { StandardParser } from './providers/standard-parser.js';
import { TwilioPayloadConverter } from './providers/twilio-converter.js';
import { TwilioParser } from './providers/twilio-parser.js';
import { QueueCommands } from './queue/commands.js';
import { loadPeers } from './queue/load-peers.js';
import { createQueueContext } from './queue/queue-context.js';
import { QueueDelivery } from './queue/queue-delivery.js';
import { configSchema, readSettings, type Settings, type WebhookConfig } from './settings.js';
import { WebhookController } from './webhook-controller.js';

/** Serves `/webhook/<key>` for each key in `webhook.routing`, and hands genuine events to that key's consumers. */
export class WebhookBundle {
  /** The config key comes from the class's name, which a minifier would change. */
  static readonly name: string = 'WebhookBundle';
  readonly configSchema: object = configSchema;
  #settings!: Settings;
  #queue: QueueDelivery | undefined;

  async build(container: ContainerBuilder, config: WebhookConfig): Promise<void> {
    const settings = (this.#settings = readSettings(config, container));
    container
      .register('webhook.converter.mailgun', MailgunPayloadConverter)
      .register('webhook.converter.postmark', PostmarkPayloadConverter)
      .register('webhook.converter.twilio', TwilioPayloadConverter)
      .register('webhook.parser.github', GithubParser)
      .register('webhook.parser.mailgun', MailgunParser)
      .register('webhook.parser.postmark', PostmarkParser)
      .register('webhook.parser.standard', StandardParser)
      .register('webhook.parser.twilio', TwilioParser)
      .register('webhook.consumers', Consumers, { factory: (services) => new Consumers(services, settings) })
      .register('webhook.endpoints', { factory: (services) => readEndpoints(services, settings) })
      .register('webhook.controller', WebhookController);
    if (settings.queue) {
      const peers = await loadPeers();
      container.register('webhook.queue', QueueDelivery, {
        factory: (services) => new QueueDelivery(createQueueContext(services, settings, peers)),
      });
      container.alias('webhook.delivery', 'webhook.queue');
    } else {
      container.register('webhook.delivery', DirectDelivery, {
        factory: (services) => new DirectDelivery(services.get('webhook.consumers'), settings),
      });
    }
    container.register('webhook.commands', QueueCommands);
  }

  configureRoutes(routes: RouteConfigurator): void {
    const { routing, path } = this.#settings;
    const key = Object.keys(routing).join('|').replaceAll('.', '\\.');
    if (key === '') return;
    // Any method: that is for the parser's matcher to judge.
    routes.add('webhook', `${path.replace(/\/+$/, '')}/{key}`, 'webhook.controller::handle', {
      requirements: { key },
      // A payload holds what the provider's users wrote, and to refuse it would lose the event.
      options: { proto_keys: 'remove' },
    });
  }

  async boot(container: Container): Promise<void> {
    // Making these two is what checks the routing against the services.
    container.get('webhook.consumers');
    for (const { parser } of container.get<Map<string, Endpoint>>('webhook.endpoints').values()) await parser.prepare();
    if (!this.#settings.queue) return;
    this.#queue = container.get<QueueDelivery>('webhook.queue');
    for (const key of Object.keys(this.#settings.routing)) this.#queue.context.codecOf(key);
    // Last, since a bundle whose boot fails is not shut down.
    this.#queue.connect();
  }

  async shutdown(): Promise<void> {
    await this.#queue?.close();
  }
}
