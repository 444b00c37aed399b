// Shares slots among providers, so that one whose servers hang cannot hold them all.

/**
 * How many more a provider may take. It stops when it holds as many as are free: alone it gets half, and the next
 * half of the rest. `holders` has a provider's id for each slot in use.
 */
export function roomFor(providerId: number, holders: number[], slots: number): number {
  const held = holders.filter((id) => id === providerId).length;
  return Math.max(0, Math.ceil((slots - holders.length - held) / 2));
}
