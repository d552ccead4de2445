import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { pathToFileURL } from 'node:url';
import { eachMapping, TraceMap } from '@jridgewell/trace-mapping';
import { readProbes } from './probes.js';

/** Finds where a script, as tsx or rolldown wrote it, has each probe: at the first mapped token inside the probe. */
function locate({ data, lineLengths, mapUrl }, sources) {
  let length = 0;
  const lineStarts = lineLengths.map((each) => (length += each + 1) - each - 1);
  const tokens = new Map();
  eachMapping(new TraceMap(data, mapUrl), (mapping) => {
    const source = sources.get(mapping.source);
    if (!source) return;
    if (!tokens.has(source)) tokens.set(source, new Map());
    const original = source.lineStarts[mapping.originalLine - 1] + mapping.originalColumn;
    // The last one wins: an earlier one may be indentation, or a helper that was put in front.
    tokens.get(source).set(original, lineStarts[mapping.generatedLine - 1] + mapping.generatedColumn);
  });
  const places = [...tokens].flatMap(([{ probes }, offsets]) =>
    probes.flatMap((probe) => {
      for (let at = probe.start; at < probe.end; at++) if (offsets.has(at)) return [{ probe, offset: offsets.get(at) }];
      return [];
    }),
  );
  return { length, places };
}

/** The source maps of dist/ by file name, for the tests that run a copied or installed build. */
function readBuild(dist) {
  const chunks = readdirSync(dist)
    .filter((name) => name.endsWith('.js.map'))
    .map((name) => name.slice(0, -4));
  const read = (name) => readFileSync(join(dist, name), 'utf8');
  return new Map(
    chunks.map((name) => {
      const lineLengths = read(name)
        .split('\n')
        .map((line) => line.length);
      return [name, { data: read(`${name}.map`), lineLengths, mapUrl: pathToFileURL(join(dist, name)).href }];
    }),
  );
}

function readRaw(file) {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch (error) {
    // Some tests kill a process, which may have been writing this.
    if (error instanceof SyntaxError) return {};
    throw error;
  }
}

/**
 * Reads what `NODE_V8_COVERAGE` wrote. A source file runs in two shapes, through tsx and inside a chunk of dist/, and
 * c8 and monocart miscount when they merge those. So the probes come from the source, and each shape only ticks them.
 */
export function measure(root, rawDir) {
  const sources = new Map(
    readdirSync(join(root, 'src'), { recursive: true })
      .map((name) => `src/${name.replaceAll('\\', '/')}`)
      .filter((file) => file.endsWith('.ts') && !file.startsWith('src/tools/ui/page/'))
      .sort()
      .map((file) => [pathToFileURL(join(root, file)).href, { file, ...readProbes(join(root, file)) }]),
  );
  const build = readBuild(join(root, 'dist'));
  const located = new Map();
  for (const name of readdirSync(rawDir).filter((each) => each.startsWith('coverage-'))) {
    const { result = [], 'source-map-cache': maps = {} } = readRaw(join(rawDir, name));
    for (const { url, functions } of result) {
      const isSource = sources.has(url.split('?')[0]);
      const map = isSource ? maps[url] : url.includes('/dist/') && build.get(posix.basename(url));
      if (!map) continue;
      const shape = map.mapUrl ?? `${url} ${map.lineLengths}`;
      if (!located.has(shape)) located.set(shape, locate(map, sources));
      const { length, places } = located.get(shape);
      if (functions[0].ranges[0].endOffset !== length - 1) {
        if (isSource) throw new Error(`${url} ran with another source map.`);
        // Another package's dist/index.js, or a copy that a test has edited.
        continue;
      }
      const ran = new Uint8Array(length);
      // V8 lists a range before the ranges inside it.
      for (const { ranges } of functions) {
        for (const { count, startOffset, endOffset } of ranges) ran.fill(count > 0 ? 1 : 0, startOffset, endOffset);
      }
      for (const { probe, offset } of places) probe.ran ||= ran[offset] === 1;
    }
  }
  return [...sources.values()];
}
