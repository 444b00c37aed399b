// The forms in which an entitlement names the hosts that a provider may use.
import ipaddr from 'ipaddr.js';

export function isHostPattern(pattern: string): boolean {
  return ipaddr.isValid(pattern) || ipaddr.isValidCIDR(pattern) || /^(\*|(\*\.)?[\w-]+(\.[\w-]+)*)$/.test(pattern);
}
