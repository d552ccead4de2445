import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import semver from 'semver';
import { installedFiles, pack, readJson, shippedFiles } from './pack.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const lockedPaths = Object.keys(readJson(root, 'package-lock.json').packages);
const packedFromClone = new Map();

const foldersOf = (name) =>
  lockedPaths
    .filter((path) => `/${path}`.endsWith(`/node_modules/${name}`))
    .map((path) => join(root, path))
    .filter((dir) => existsSync(join(dir, 'package.json')));

const release = (dir, files) => ({ json: readJson(dir, 'package.json'), ...pack(dir, files) });

function installedRelease(dir) {
  const { json, ...tarball } = release(dir, installedFiles(dir));
  // Other platforms' binaries are not in the clone, and Yarn fails on an optional dependency that it cannot find.
  const optional = Object.entries(json.optionalDependencies ?? {}).filter(([name]) => foldersOf(name).length > 0);
  return { json: { ...json, optionalDependencies: Object.fromEntries(optional) }, ...tarball };
}

/** The built Bundleboot, or each version of a package in the clone's `node_modules`. */
function releasesInClone(name) {
  if (!packedFromClone.has(name)) {
    const releases =
      name === 'bundleboot' ? [release(root, shippedFiles(root))] : foldersOf(name).map(installedRelease);
    packedFromClone.set(name, releases);
  }
  return packedFromClone.get(name);
}

/** An npm registry on loopback that serves this clone, so that real installs need no network. */
export class Registry {
  url;
  #published = new Map();
  #server = createServer((request, response) => {
    const send = (status, body) => {
      const type = Buffer.isBuffer(body) ? 'application/octet-stream' : 'application/json';
      response.writeHead(status, { 'content-type': type, 'cache-control': 'no-store' });
      response.end(Buffer.isBuffer(body) ? body : JSON.stringify(body));
    };
    try {
      const body = request.method === 'GET' ? this.#find(decodeURIComponent(request.url.split('?')[0])) : undefined;
      send(body ? 200 : 404, body ?? { error: 'Not found' });
    } catch (error) {
      send(500, { error: error.message });
    }
  });

  async start() {
    // A package manager may be busy for long between two requests on one connection.
    this.#server.keepAliveTimeout = 0;
    this.#server.on('connection', (socket) => socket.unref());
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    this.#server.unref();
    this.url = `http://127.0.0.1:${this.#server.address().port}/`;
    return this;
  }

  close() {
    this.#server.close();
    this.#server.closeAllConnections();
  }

  /** Packs a folder as it is now. Publish it again with another version to offer both. */
  publish(dir) {
    const added = release(dir, shippedFiles(dir));
    this.#published.set(added.json.name, [...(this.#published.get(added.json.name) ?? []), added]);
    return this;
  }

  #find(path) {
    const [, name, rest] = /^\/((?:@[^/]+\/)?[^/]+)(?:\/(.*))?$/.exec(path) ?? [];
    const releases = this.#published.get(name) ?? releasesInClone(name);
    if (releases.length === 0) return undefined;
    const tarballPath = ({ json }) => `-/${name.split('/').pop()}-${json.version}.tgz`;
    if (rest?.startsWith('-/')) return releases.findLast((each) => tarballPath(each) === rest)?.bytes;

    const versions = {};
    const time = {};
    for (const each of releases) {
      const dist = {
        tarball: `${this.url}${name}/${tarballPath(each)}`,
        shasum: each.shasum,
        integrity: each.integrity,
      };
      versions[each.json.version] = { ...each.json, dist };
      // Long ago, since package managers can hold back new releases.
      time[each.json.version] = '2020-01-01T00:00:00.000Z';
    }
    const [latest] = semver.rsort(Object.keys(versions));
    return rest ? versions[rest === 'latest' ? latest : rest] : { name, 'dist-tags': { latest }, versions, time };
  }
}
