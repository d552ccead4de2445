import type { FastifyPluginCallback } from 'fastify';
import { Resources, type Host, type OpenSupply } from '../../autoloader/host.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { messageOf } from '../../support/errors/thrown.js';
import type { OnUnset } from '../config/app-config.js';
import { withServices } from '../config/section-references.js';
import { registerPlugin } from '../http/register-plugin.js';
import { ActionLog } from './action-log.js';
import { attempt, registerBundles, type AppHooks, type LoadedBundle } from './bundles.js';
import { compose, connect, type Parts } from './compose.js';
import { findMigrationPoints } from './migration-points.js';
import { announceChanges } from './package-event.js';
import { inStartOrder } from './plugin-order.js';

/** A tool that runs an app's entry file puts a `TakeOver` here, where a kernel of any copy of Bundleboot finds it. */
export const TAKE_OVER = Symbol.for('bundleboot.take-over');

/** A kernel calls it when it is made, and then never boots. */
export type TakeOver = (assemble: (openSupply: OpenSupply, onUnset?: OnUnset) => Promise<Host>) => void;

/** One life of a kernel, from its boot to its shutdown. */
export class Runtime {
  resources: Resources | undefined;
  parts: Parts | undefined;
  /** Off in a test, where every boot runs them all. */
  logsActions = true;
  readonly #booted: LoadedBundle[] = [];
  readonly #failures: BundlebootError[] = [];

  /** A release step migrates whatever the `actions` setting says, since a bundle's `boot()` may need its tables. */
  async boot(kernel: AppHooks, openSupply: OpenSupply, isReleaseStep: boolean): Promise<Parts> {
    const parts = await this.#compose(kernel, openSupply);
    const { host, config, container, events, http } = parts;
    try {
      const endpoints = await connect(kernel, parts);
      const migrates = isReleaseStep || host.project.settings.actions;
      const bundles = inStartOrder([...config.sections.keys()]);
      const points = await findMigrationPoints(host, migrates ? bundles : []);
      for (const bundle of bundles) {
        if (points.has(bundle)) await host.migrate(points.get(bundle)!, container);
        if (typeof bundle.value === 'function' || bundle.value.boot !== undefined) await start(bundle, parts);
        this.#booted.push(bundle);
      }
      await attempt('Starting Fastify', {}, async () => {
        await http.addRoutes(
          endpoints,
          this.#booted.some(({ value }) => typeof value === 'function'),
        );
        this.#orderShutdown(parts, config.settings.shutdown_timeout);
        await http.ready();
      });
      await host.postBoot(container);
      await announceChanges(host, events);
      return parts;
    } catch (error) {
      await this.#stopBundles();
      await this.shutdown().catch((failure) => host.warn(messageOf(failure)));
      throw error;
    }
  }

  /** Loads all that a boot would, and starts nothing. */
  async assemble(kernel: AppHooks, openSupply: OpenSupply, onUnset?: OnUnset): Promise<Host> {
    await connect(kernel, await this.#compose(kernel, openSupply, onUnset));
    return this.parts!.host;
  }

  /** One failure keeps no other bundle from shutting down. The first is thrown at the end, and the others warn. */
  async shutdown(): Promise<void> {
    if (this.parts === undefined) return;
    await this.#guard('Closing a Fastify plugin', undefined, () => this.parts!.http.app.close());
    await this.#stopBundles();
    const [first, ...others] = this.#failures.splice(0);
    for (const { message } of others) this.parts.host.warn(message);
    if (first !== undefined) throw first;
  }

  async #compose(kernel: AppHooks, openSupply: OpenSupply, onUnset?: OnUnset): Promise<Parts> {
    const log = new ActionLog();
    try {
      const { host, bundles } = await registerBundles(kernel, {
        openSupply,
        onAction: this.logsActions ? log.add : () => {},
      });
      const owners = bundles.map(({ about }) => about);
      const resources = (this.resources = new Resources(host.project, (await host.getFiles()).plan, owners));
      this.parts = await compose(kernel, { host, bundles, resources }, onUnset);
    } catch (error) {
      log.writePlainly();
      throw error;
    }
    log.writeTo(this.parts.http.app.log);
    return this.parts;
  }

  /** Fastify runs the last `onClose` hook first, so bundles stop after the requests and before the plugins that they use. */
  #orderShutdown({ host, http, listener }: Parts, seconds: number): void {
    let drained = Promise.resolve(true);
    http.app.addHook('preClose', (done) => {
      drained = listener.drain(seconds);
      done();
    });
    http.app.addHook('onClose', async () => {
      if (!(await drained)) host.warn(`Requests were cut off after kernel.shutdown_timeout, ${seconds} seconds.`);
      await this.#stopBundles();
    });
  }

  async #stopBundles(): Promise<void> {
    for (const { value, about, own } of this.#booted.splice(0).reverse()) {
      if (value.shutdown === undefined) continue;
      await this.#guard(`${about.name}'s shutdown()`, own ? undefined : about.package, () => value.shutdown!());
    }
  }

  async #guard(what: string, packageName: string | undefined, run: () => unknown): Promise<void> {
    try {
      await run();
    } catch (cause) {
      const details = { package: packageName, cause, fix: 'Check what it left open, and correct the cause.' };
      this.#failures.push(new BundlebootError('SHUTDOWN_FAILED', `${what} failed: ${messageOf(cause)}`, details));
    }
  }
}

async function start(bundle: LoadedBundle, { http, container, config }: Parts): Promise<void> {
  const { value, about, own } = bundle;
  const place = own ? {} : { package: about.package };
  if (typeof value === 'function') {
    const plugin = value as FastifyPluginCallback;
    const written = config.sections.get(bundle);
    const section = config.merged.referring?.includes(about.configKey) ? withServices(written, container) : written;
    await attempt(`The Fastify plugin ${about.name}`, place, () => registerPlugin(http, plugin, section));
  }
  await attempt(`${about.name}'s boot()`, place, () => value.boot?.(container));
}
