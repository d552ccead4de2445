/** What an action is told about its package and the app. Folders are absolute. */
export interface ActionContext {
  packageName: string;
  version: string;
  /** In an uninstall action, the copy that was kept at install time. */
  packageDir: string;
  projectDir: string;
  kernelDir: string;
  environment: string;
}

/** The context of an update action. */
export interface UpdateContext extends ActionContext {
  previousVersion: string;
}

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging, @typescript-eslint/no-unused-vars -- The methods
   are declared but not defined: a package is kept for uninstalling only if it has an uninstall method of its own. */

/**
 * A package's set-up and clean-up. Every method is optional and may be async. One that returns `false` is put off to
 * the next boot. One that throws or is cut short by a crash runs again, so make each repeatable.
 */
export class ActionManager<Container = unknown> {}

export interface ActionManager<Container = unknown> {
  packageInstalledPreBoot?(context: ActionContext): unknown;
  packageInstalledPostBoot?(container: Container, context: ActionContext): unknown;
  packageUpdatedPreBoot?(context: UpdateContext): unknown;
  packageUpdatedPostBoot?(container: Container, context: UpdateContext): unknown;
  packageUninstalledPreBoot?(context: ActionContext): unknown;
  packageUninstalledPostBoot?(container: Container, context: ActionContext): unknown;
}
