const nodeFlags = (): string => [process.env.NODE_OPTIONS ?? '', ...process.execArgv].join(' ');

/** The conditions besides `node` and `import` that Node.js applies to `exports` in this process. */
export function exportConditions(): string[] {
  const flags = nodeFlags();
  const given = [...flags.matchAll(/(?:^|\s)(?:--conditions[= ]|-C )"?([^\s"]+)/g)].map((match) => match[1]!);
  const addons = flags.includes('--no-addons') ? [] : ['node-addons'];
  const sync = /--no-(?:experimental-)?require-module/.test(flags) ? [] : ['module-sync'];
  return [...addons, ...sync, ...given];
}

/** Whether Node.js knows a linked package by the link's path, and looks for its dependencies from there. */
export function preservesSymlinks(): boolean {
  const last = [...nodeFlags().matchAll(/--(no[-_])?preserve[-_]symlinks(?![-_])/g)].at(-1);
  return last === undefined ? process.env.NODE_PRESERVE_SYMLINKS === '1' : last[1] === undefined;
}
