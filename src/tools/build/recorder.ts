import { resolutionKey, type BuildData } from '../../autoloader/build.js';
import type { Supply } from '../../autoloader/supply.js';
import { setOwn } from '../../support/files/json-value.js';

/** Notes what is asked of a supply, so that a build can give the same answers. */
export class Recorder {
  readonly derived: BuildData['derived'] = {};
  readonly resolved: BuildData['resolved'] = {};

  watch(supply: Supply): Supply {
    return {
      ...supply,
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
