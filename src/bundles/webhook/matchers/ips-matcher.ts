import { BlockList, isIP } from 'node:net';
import { BundlebootError } from '../../../index.js';
import type { KernelRequest } from '../../../kernel/index.js';
import { listOf } from '../values.js';
import type { RequestMatcher } from './request-matcher.js';

/** Holds for clients at these addresses or CIDR ranges. Forwarded headers count only from `kernel.trusted_proxies`. */
export class IpsRequestMatcher implements RequestMatcher {
  readonly #allowed = new BlockList();

  /** Takes a list, or text with commas. */
  constructor(ips: string | readonly string[]) {
    for (const range of listOf(ips).flatMap((each) => each.match(/[^\s,]+/g) ?? [])) {
      const [, address = '', bits] = /^([^/]+)(?:\/(\d+))?$/.exec(range) ?? [];
      const size = isIP(address) === 4 ? 32 : 128;
      if (isIP(address) === 0 || Number(bits) > size) {
        throw new BundlebootError('INVALID_ARGUMENT', `${JSON.stringify(range)} is no IP address or range.`, {
          fix: 'Write it like 192.0.2.1, 192.0.2.0/24 or 2001:db8::/32.',
        });
      }
      this.#allowed.addSubnet(address, Number(bits ?? size), size === 32 ? 'ipv4' : 'ipv6');
    }
  }

  matches({ ip }: KernelRequest): boolean {
    const version = isIP(ip);
    return version !== 0 && this.#allowed.check(ip, version === 4 ? 'ipv4' : 'ipv6');
  }
}
