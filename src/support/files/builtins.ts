// `import` of a built-in module evaluates all its lazy exports (streams, promises), which costs a warm boot several
// milliseconds. Code that a warm boot loads takes them from here; other code imports them as usual.
export const fs = process.getBuiltinModule('node:fs');
export const path = process.getBuiltinModule('node:path');
export const url = process.getBuiltinModule('node:url');

/** Traces when `NODE_DEBUG=bundleboot` is set. */
export const trace: (format: string, ...values: unknown[]) => void = process
  .getBuiltinModule('node:util')
  .debuglog('bundleboot');
