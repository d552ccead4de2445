import { BundlebootError } from '../support/errors/bundleboot-error.js';
import type * as Planning from './planning.js';

type Parts = typeof Planning;

/**
 * Imports a part of the planning code by a name that bundlers do not follow. A built app never plans, and with its
 * parsers that code would be most of the bundle.
 */
export async function importPlanning<Part extends keyof Parts>(part: Part): Promise<Awaited<ReturnType<Parts[Part]>>> {
  let parts: Parts;
  try {
    parts = (await import(
      /* @vite-ignore */ /* webpackIgnore: true */ new URL(/* turbopackIgnore: true */ './planning.js', import.meta.url)
        .href
    )) as Parts;
  } catch (cause) {
    throw new BundlebootError(
      'INVALID_BUILD',
      'Bundleboot has been bundled into this app, where it cannot scan for packages.',
      {
        fix: 'Run "bundleboot build" and pass its module as the option "build", or have the bundler leave bundleboot external.',
        cause,
      },
    );
  }
  return (await parts[part]()) as Awaited<ReturnType<Parts[Part]>>;
}
