import { isIP, isIPv4 } from 'node:net';
import type { RateLimit } from '../monitoring-config.js';

/** What tells one anonymous client from another. Those whose address is not known are all one. */
export function clientAddress(
  headers: Headers,
  socketAddress: string | undefined,
  { addressHeader, proxies = 1 }: RateLimit,
): string {
  // Each proxy adds to the end of the list. Whatever stands before that, the client wrote itself.
  const forwarded = addressHeader && headers.get(addressHeader)?.split(',').at(-proxies)?.trim();
  const address = [forwarded && withoutPort(forwarded), socketAddress].find(
    (text) => text && isIP(text) !== 0,
  );
  if (!address) return 'unknown';
  const ipv4 = address.replace(/^::ffff:/i, '');
  return isIPv4(ipv4) ? ipv4 : networkOf(address);
}

function withoutPort(address: string): string {
  return /^\[(.*)\](?::\d+)?$/.exec(address)?.[1] ?? /^([\d.]+):\d+$/.exec(address)?.[1] ?? address;
}

/** The first 64 bits, since one IPv6 client has all the addresses that start with them. */
function networkOf(address: string): string {
  const [head = [], tail = []] = address.split('::').map((part) => part.split(':').filter(Boolean));
  const zeros = Array.from({ length: 8 - head.length - tail.length }, () => '0');
  const groups = [...head, ...zeros, ...tail].slice(0, 4);
  return groups.map((group) => Number.parseInt(group, 16).toString(16)).join(':');
}
