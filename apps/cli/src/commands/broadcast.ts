// `bmsc broadcast`: its options and its help.
import { formatEndpoint, type Endpoint } from '@bmsc/udp';
import { Option, type Command } from 'commander';
import { dataDirOption, decimal, DEFAULT_ENDPOINT, endpoint, integer } from '../arguments';
import type { BroadcastOptions } from '../broadcast/broadcast';

export function addBroadcastCommand(program: Command): void {
  const to = new Option('--to <group:port>', 'the multicast group');
  program
    .command('broadcast')
    .summary('push files to a running BM-SC, and wait until they are sent')
    .description(
      'As the provider "lab": creates a service and a session, pushes the files, waits, and deletes the service.',
    )
    .argument('<file...>', 'the files, sent in this order')
    .addOption(dataDirOption())
    .addOption(to.argParser<Endpoint>(endpoint).default(DEFAULT_ENDPOINT, formatEndpoint(DEFAULT_ENDPOINT)))
    .option('--rate <kbps>', "kbit/s of file bytes (default: the operator's)", integer(1))
    .option(
      '--deadline <seconds>',
      'receivers should have each file this long after its upload; a miss is a failure',
      decimal(0.001),
    )
    .action(async (files: string[], options: BroadcastOptions) => {
      const { broadcast } = await import('../broadcast/broadcast.js');
      await broadcast(files, options);
    });
}
