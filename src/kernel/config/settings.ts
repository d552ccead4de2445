import { originOf, type MergedConfig } from '../../autoloader/host.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { getOwn, isMap } from '../../support/files/json-value.js';

/** The `kernel` section of the config. */
export interface KernelSettings {
  assets: boolean;
  base_url: string | undefined;
  body_limit: number;
  log_level: string;
  log_requests: boolean;
  request_timeout: number;
  shutdown_timeout: number;
  trusted_proxies: string[];
}

const DEFAULTS: KernelSettings = {
  assets: true,
  base_url: undefined,
  body_limit: 1024 * 1024,
  log_level: 'info',
  log_requests: false,
  request_timeout: 0,
  shutdown_timeout: 30,
  trusted_proxies: [],
};

const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'];

function isProxy(value: unknown): boolean {
  if (typeof value !== 'string') return false;
  const [, address = '', bits] = /^([^/]+)(?:\/([1-9]\d*))?$/.exec(value) ?? [];
  const version = process.getBuiltinModule('node:net').isIP(address);
  if (version === 0) return ['loopback', 'linklocal', 'uniquelocal'].includes(value);
  return Number(bits ?? 0) <= (version === 4 ? 32 : 128);
}

// Checked by hand: ajv would cost every boot 50 ms.
const RULES: Record<keyof KernelSettings, [expected: string, test: (value: unknown) => boolean]> = {
  assets: ['true or false', (v) => typeof v === 'boolean'],
  base_url: [
    'a URL such as https://example.com',
    (v) => typeof v === 'string' && /^https?:\/\//.test(v) && URL.canParse(v),
  ],
  body_limit: ['a number of bytes above 0', (v) => Number.isInteger(v) && Number(v) > 0],
  log_level: [`one of ${LOG_LEVELS.join(', ')}`, (v) => LOG_LEVELS.includes(v as string)],
  log_requests: ['true or false', (v) => typeof v === 'boolean'],
  request_timeout: [
    'a number of seconds up to a day, or 0 for none',
    (v) => typeof v === 'number' && v >= 0 && v <= 86_400,
  ],
  shutdown_timeout: ['a number of seconds', (v) => typeof v === 'number' && v >= 0],
  trusted_proxies: [
    'a list of addresses, ranges such as 10.0.0.0/8, loopback, linklocal or uniquelocal',
    (v) => Array.isArray(v) && v.every(isProxy),
  ],
};

export function readSettings(section: unknown, merged: MergedConfig): KernelSettings {
  const refuse = (path: string[], problem: string, fix: string): never => {
    throw new BundlebootError('INVALID_CONFIG', `"${path.join('.')}" ${problem}`, { ...originOf(merged, path), fix });
  };
  const keys = Object.keys(RULES);
  const known = `Use these keys: ${keys.join(', ')}.`;
  if (!isMap(section)) return refuse(['kernel'], 'must be a map.', known);
  const settings = { ...DEFAULTS };
  for (const [key, written] of Object.entries(section)) {
    const path = ['kernel', key];
    const [expected, test] = getOwn(RULES, key) ?? refuse(path, `is no setting.${didYouMean(key, keys)}`, known);
    if (written === null || written === undefined || written === '') continue;
    const value = key === 'trusted_proxies' && typeof written === 'string' ? written.match(/[^\s,]+/g) : written;
    if (!test(value))
      refuse(path, `must be ${expected}.`, 'Correct the value. From the environment, a number is %env(int:NAME)%.');
    Object.assign(settings, { [key]: value });
  }
  return settings;
}
