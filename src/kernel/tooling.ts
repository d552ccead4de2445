// All that the tools may use of the kernel besides its public entry.

export { readSettings } from './config/settings.js';
export { findGlobModules } from './container/load-modules.js';
export { keysByPackage, readYamlService } from './container/read-yaml.js';
export { TAKE_OVER, type TakeOver } from './lifecycle/runtime.js';
export { parseController } from '../autoloader/host.js';
export { listHooks, summarizeOptions } from './routes/option-summary.js';
