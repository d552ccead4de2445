import { BundlebootError, type Place } from '../support/errors/bundleboot-error.js';
import { nearMiss } from '../support/errors/suggest.js';

// Tags and events may have any name, so a misspelt one would just never be used. A listener that checks access would
// then let everyone in.

const NAMES = {
  tag: [
    'kernel.event_listener',
    'kernel.event_subscriber',
    'kernel.route',
    'console.command',
    'remote_event.consumer',
    'serializer.normalizer',
    'serializer.encoder',
  ],
  event: [
    'kernel.request',
    'kernel.controller',
    'kernel.controller_arguments',
    'kernel.view',
    'kernel.response',
    'kernel.finish_request',
    'kernel.terminate',
    'kernel.exception',
    'bundleboot.package_installed',
    'bundleboot.package_updated',
    'bundleboot.package_uninstalled',
  ],
};

/** Fails on a name that is nearly one of Bundleboot's own. `owner` starts the sentence. */
export function refuseMisspelt(kind: keyof typeof NAMES, name: string, owner: string, place: Place = {}): void {
  const meant = NAMES[kind].includes(name) ? undefined : nearMiss(name, NAMES[kind]);
  if (meant === undefined) return;
  const problem = `${owner} names the unknown ${kind} "${name}". Did you mean "${meant}"?`;
  const fix = `Correct it. If the ${kind} is your own, give it a name that is less alike.`;
  throw new BundlebootError('INVALID_SERVICE', problem, { ...place, fix });
}
