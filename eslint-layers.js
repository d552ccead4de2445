// The layers of src/, as an ESLint rule, so that a wrong import shows in the editor.
import { dirname, relative, resolve } from 'node:path';

const within = (layer, folders) => folders.split(' ').map((folder) => `${layer}/${folder}/`);

/** Lowest first. A file belongs to the longest of these that its path starts with, and imports from none after it. */
export const PLACES = [
  'support/',
  ...within('autoloader', 'project config routing discovery publish plan cache actions load'),
  'autoloader/',
  'index.ts',
  'kernel/',
  ...within('bundles', 'serializer webhook'),
  'tools/',
  ...within('tools', 'inspect maintain build check packages scaffold dev ui cli'),
];

/** For each layer, the only files that it may import of a lower one. A lower layer that is not named is open to it. */
const DOORS = {
  kernel: { autoloader: ['autoloader/host.ts'] },
  bundles: { support: [], autoloader: [], kernel: ['kernel/index.ts'] },
  tools: { kernel: ['kernel/index.ts', 'kernel/tooling.ts'], bundles: [] },
};

const layerOf = (file) => file.split('/')[0];
const placeOf = (file) => PLACES.filter((place) => file.startsWith(place)).sort((a, b) => b.length - a.length)[0];

function faultOf(from, to) {
  const [here, there] = [placeOf(from), placeOf(to)];
  if (here === undefined || there === undefined) return 'Every file of src/ belongs to a layer in eslint-layers.js.';
  if (PLACES.indexOf(there) > PLACES.indexOf(here)) return `${here} lies below ${there}, so it may not import from it.`;
  if (layerOf(from) === 'bundles' && layerOf(to) === 'bundles' && here !== there) return 'A bundle stands alone.';
  const doors = DOORS[layerOf(from)]?.[layerOf(to)];
  if (doors === undefined || doors.includes(to)) return undefined;
  return `${layerOf(from)}/ reaches ${layerOf(to)}/ only through ${['index.ts', ...doors].join(' or ')}.`;
}

const inSource = (file) => relative(resolve(import.meta.dirname, 'src'), file).replaceAll('\\', '/');

export const layers = {
  create(context) {
    const check = ({ source }) => {
      if (!/^\..*\.js$/.test(source?.value)) return;
      const to = resolve(dirname(context.filename), source.value.replace(/\.js$/, '.ts'));
      const message = faultOf(inSource(context.filename), inSource(to));
      if (message !== undefined) context.report({ node: source, message });
    };
    return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration, TSImportType': check };
  },
};
