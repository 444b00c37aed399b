// Sizes, counts and names as the commands print them.

const UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];

/** "512 B", "50.0 MB". */
export function formatBytes(bytes: number): string {
  let value = bytes;
  let unit = 0;
  for (; value >= 999.95 && unit < UNITS.length - 1; unit++) value /= 1000;
  return `${value.toFixed(unit ? 1 : 0)} ${UNITS[unit]}`;
}

/** Names come from files and from the network, and must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '\ufffd');
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
