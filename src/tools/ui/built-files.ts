import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';

// The build puts every chunk directly into dist/, beside cli.js and the page's folder.
const inDist = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

export const CLI_FILE = inDist('cli.js');

export interface Asset {
  type: string;
  bytes: Buffer;
}

const ASSETS = [
  ['', 'index.html', 'text/html'],
  ['page.js', 'page.js', 'text/javascript'],
  ['page.css', 'page.css', 'text/css'],
  ['icon.svg', 'icon.svg', 'image/svg+xml'],
] as const;

/** By URL path. Read once, because an install may replace Bundleboot's own folder while the server runs. */
export async function readAssets(): Promise<Map<string, Asset>> {
  const assets = new Map<string, Asset>();
  for (const [path, file, type] of ASSETS) assets.set(path, { type, bytes: await readFile(inDist(`ui/${file}`)) });
  return assets;
}
