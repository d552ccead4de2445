import { locateProject } from './project/locate.js';
import type { Build } from './build.js';
import { builtSupply } from './built-supply.js';
import { diskSupply } from './disk-supply.js';
import type { OpenSupply } from './supply.js';

export function chooseSupply(build: Build | undefined): OpenSupply {
  if (build !== undefined) return (...rest) => builtSupply(build, ...rest);
  return (...all) => diskSupply(locateProject(...all));
}
