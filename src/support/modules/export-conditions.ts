/** The conditions besides `node` and `import` that Node.js applies to `exports` in this process. */
export function exportConditions(): string[] {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS ?? ''].join(' ');
  const given = [...flags.matchAll(/(?:^|\s)(?:--conditions[= ]|-C )"?([^\s"]+)/g)].map((match) => match[1]!);
  return ['node-addons', 'module-sync', ...given];
}
