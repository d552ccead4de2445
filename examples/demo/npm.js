import { existsSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

/** npm's entry script. Running it with Node.js needs no shell, on Windows either. */
export function findNpm() {
  const folders = [dirname(process.execPath), ...(process.env.PATH ?? '').split(delimiter)];
  const places = ['npm', 'node_modules/npm/bin/npm-cli.js', '../lib/node_modules/npm/bin/npm-cli.js'];
  const script = [process.env.npm_execpath ?? '', ...folders.flatMap((dir) => places.map((place) => join(dir, place)))]
    .filter((file) => existsSync(file))
    .map((file) => realpathSync(file))
    .find((file) => file.endsWith('npm-cli.js'));
  if (script === undefined) throw new Error('Cannot find npm beside Node.js or on the PATH.');
  return script;
}

/** Variables that keep npm to one registry and a scratch folder, away from the user's own settings. */
export function npmEnv(registryUrl, scratch) {
  return {
    npm_config_registry: registryUrl,
    npm_config_cache: join(scratch, 'npm-cache'),
    npm_config_userconfig: join(scratch, 'user.npmrc'),
    npm_config_globalconfig: join(scratch, 'global.npmrc'),
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_update_notifier: 'false',
    npm_config_fetch_retries: '0',
    npm_config_noproxy: '127.0.0.1',
    NO_PROXY: '127.0.0.1',
  };
}
