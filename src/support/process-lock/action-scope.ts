/** Where the storage is kept, so that every copy of Bundleboot finds it. It is made when the first action runs. */
export const ACTION_SCOPE = Symbol.for('bundleboot.action-scope');

/** The ids of the lock holders whose running actions this code was called from. */
export function actionScope(): readonly string[] {
  const storages = globalThis as Record<symbol, { getStore(): string[] | undefined } | undefined>;
  return storages[ACTION_SCOPE]?.getStore() ?? [];
}
