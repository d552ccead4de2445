import { AsyncLocalStorage } from 'node:async_hooks';
import { Server } from 'node:net';
import { resolve } from 'node:path';
import { HOST_SCOPE, type HostScope } from '../../autoloader/app-host.js';
import type { MissingVariable } from '../../autoloader/config/env/missing-variables.js';
import { isolatedSupply } from '../../autoloader/isolated-supply.js';
import { locateProject, type Project } from '../../autoloader/project/locate.js';
import type { OpenSupply } from '../../autoloader/supply.js';
import { BundlebootError, placeOnly, type Place } from '../../support/errors/bundleboot-error.js';
import type { ErrorCode } from '../../support/errors/error-code.js';
import { messageOf } from '../../support/errors/thrown.js';
import { orFailIfStuck, takeOverKernel } from '../build/take-over.js';

/** How far an app's kernel got, as JSON. */
export interface Assembly {
  /** It has its container and its routes. Not so either if the entry makes no kernel. */
  isComplete: boolean;
  fault?: { code: ErrorCode; message: string; place: Place };
  unset: MissingVariable[];
  warnings: string[];
}

/** It publishes and caches nothing, and its boots run no action. */
const openDrySupply: OpenSupply = (dir, environment, overrides) => {
  const project = locateProject(dir, environment, { ...overrides, actions: false });
  return { ...isolatedSupply(project), isTrial: true };
};

/** The entry may make an autoloader and a server of its own, beside a kernel or without one. */
function defuseOtherHosts(): void {
  const storage = new AsyncLocalStorage<HostScope>();
  const dry = (): HostScope => ({ openSupply: openDrySupply, onAction: () => undefined, host: undefined });
  const getStore = storage.getStore.bind(storage);
  Object.assign(globalThis, { [HOST_SCOPE]: Object.assign(storage, { getStore: () => getStore() ?? dry() }) });
  Server.prototype.listen = function (this: Server): Server {
    return this;
  };
}

/** The step `kernel`: runs the entry file, and takes its kernel as far as the container and the routes. */
export async function assembleKernel(project: Project, entry: string): Promise<Assembly> {
  const assembly: Assembly = { isComplete: false, unset: [], warnings: [] };
  process.once('disconnect', () => process.exit()).channel?.unref();
  process.removeAllListeners('warning').on('warning', ({ name, message }) => {
    if (name === 'BundlebootWarning') assembly.warnings.push(message);
  });
  defuseOtherHosts();
  try {
    const assemble = await takeOverKernel(
      project,
      entry,
      resolve(project.dir, `bundleboot.${project.environment}.mjs`),
    );
    if (assemble !== undefined) await orFailIfStuck(assemble(openDrySupply, (each) => assembly.unset.push(each)));
    assembly.isComplete = assemble !== undefined;
  } catch (error) {
    const known: Partial<BundlebootError> = error instanceof BundlebootError ? error : {};
    assembly.fault = { code: known.code ?? 'BOOT_FAILED', message: messageOf(error), place: placeOnly(known) };
  }
  // Warnings are emitted a tick late.
  await new Promise(setImmediate);
  return assembly;
}
