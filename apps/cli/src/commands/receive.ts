// The command line of `bmsc receive`.
import { formatEndpoint } from '@bmsc/udp';
import { type Command, Option } from 'commander';
import { decimal, DEFAULT_ENDPOINT, endpoint, integer, ipAddress, MAX_TIMEOUT_SECONDS } from '../arguments';
import { addChannelOptions, channelOf } from '../channel-options';
import type { ReceiveOptions } from '../receive/receive';

const EPILOGUE = `
Each file is written to DIR/<path of its Content-Location>, once it is complete
and its Content-MD5 matches. A newer version from the same session
replaces the older one. Packets of a tunnel or GTP-U output are unwrapped.

Exit code 0: the --count was reached or, without one, at least one file came and
none was left unfinished. 1: otherwise. 2: wrong usage.

Examples:
  bmsc receive --out received --from 239.255.1.1:40000 --count 1
  bmsc receive --out received --loss 10 --timeout 60 --json
  bmsc receive --out received --pcap broadcast.pcapng`;

export function addReceiveCommand(program: Command): void {
  const command = program
    .command('receive')
    .summary('receive FLUTE files from the network or a capture')
    .description('Receives FLUTE files from a multicast group or a port, or from every FLUTE flow in a capture.')
    .requiredOption('--out <dir>', 'the folder for the files; it is created if need be')
    .option(
      '--from <group:port>',
      `where to listen (default: ${formatEndpoint(DEFAULT_ENDPOINT)}); with --pcap, the only flow to read`,
      endpoint,
    )
    .option('--tsi <n>', 'take this session only (default: all)', integer(0, 2 ** 48 - 1))
    .option('--source <address>', 'take this sender only, by a source-specific join', ipAddress)
    .addOption(new Option('--interface <name|address>', 'join on this interface (default: loopback)').conflicts('pcap'))
    .option(
      '--receive-buffer <kb>',
      "the socket's buffer (default: the most that the system gives)",
      integer(4, 2 ** 20),
    )
    .option('--pcap <file>', "read a pcap or pcapng file, on the capture's clock")
    .option('--count <n>', 'stop after this many files', integer(1))
    .option('--timeout <seconds>', 'stop after this long', decimal(0.001, MAX_TIMEOUT_SECONDS));
  addChannelOptions(command)
    .option('--json', 'print one JSON object a line for each file')
    .addHelpText('after', EPILOGUE)
    .action(async (options: Omit<ReceiveOptions, 'channel'>) => {
      const channel = channelOf(command);
      const { receive } = await import('../receive/receive.js');
      await receive({ ...options, channel });
    });
}
