export type Warn = (message: string) => void;

/** Where a boot's warnings go unless the app takes them. */
export function emitWarning(message: string): void {
  process.emitWarning(message, 'BundlebootWarning');
}
