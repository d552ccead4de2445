import type { Host, PackageChange } from '../../autoloader/host.js';
import type { EventDispatcher } from '../events/event-dispatcher.js';
import { Event } from '../events/event.js';
import { attempt } from './bundles.js';

/** `bundleboot.package_installed`, `bundleboot.package_updated` and `bundleboot.package_uninstalled`. */
export class PackageEvent extends Event {
  readonly packageName: string;
  readonly version: string;
  /** For an update. */
  readonly previousVersion: string | undefined;

  /** @internal */
  constructor({ packageName, version, previousVersion }: Omit<PackageChange, 'change'>) {
    super();
    this.packageName = packageName;
    this.version = version;
    this.previousVersion = previousVersion;
  }
}

/** @internal */
export function announceChanges(host: Host, events: EventDispatcher): Promise<void> {
  return host.announceChanges(async (change) => {
    const name = `bundleboot.package_${change.change}`;
    await attempt(`A listener of ${name} for ${change.packageName}`, {}, () =>
      events.dispatch(name, new PackageEvent(change)),
    );
  });
}
