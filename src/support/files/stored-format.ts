import { BundlebootError, type Place } from '../errors/bundleboot-error.js';

/** Refuses data that a later Bundleboot stored: reading it as it stands could lose what that version added. */
export function refuseNewerFormat(found: unknown, supported: number, what: string, place: Place): void {
  if (typeof found !== 'number' || found <= supported) return;
  const problem = `${what} has format ${found}, and this Bundleboot reads formats up to ${supported}.`;
  throw new BundlebootError('UNSUPPORTED_FORMAT', problem, { ...place, fix: 'Upgrade Bundleboot.' });
}
