import { resolutionKey, type BuildData } from '../../autoloader/build.js';
import { APP_FILES } from '../../autoloader/open-host.js';
import type { Supply } from '../../autoloader/supply.js';
import { setOwn } from '../../support/files/json-value.js';
import type { Snapshot } from '../../autoloader/plan/snapshot.js';

/** Notes what is asked of a supply, so that a build can give the same answers. */
export class Recorder {
  readonly derived: BuildData['derived'] = {};
  readonly resolved: BuildData['resolved'] = {};

  #snapshot: Snapshot | undefined;

  /** What the app booted from, once it has. */
  get snapshot(): Snapshot {
    return this.#snapshot ?? (this.derived[APP_FILES] as Snapshot);
  }

  watch(supply: Supply): Supply {
    return {
      ...supply,
      snapshot: async (...all) => (this.#snapshot = await supply.snapshot(...all)),
      derive: async (key, compute) => {
        const value = await supply.derive(key, compute);
        setOwn(this.derived, key, value);
        return value;
      },
      resolveModule: async (specifier, root) => {
        const file = await supply.resolveModule(specifier, root);
        setOwn(this.resolved, resolutionKey(specifier, root), file);
        return file;
      },
    };
  }
}
