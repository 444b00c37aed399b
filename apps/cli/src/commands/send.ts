// `bmsc send`: its options and its help.
import { NETWORK_LIMITS, SEND_PATHS } from '@bmsc/bearer';
import { type Endpoint, formatEndpoint } from '@bmsc/udp';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { DEFAULT_ENDPOINT, endpoint, integer, oneOf, percent, rateKbps } from '../arguments';
import type { SendOptions } from '../send/plan';

const EXAMPLES = `
Examples:
  bmsc send movie.mp4 notes.txt                       to ${formatEndpoint(DEFAULT_ENDPOINT)} on the loopback interface
  bmsc send movie.mp4 --rate 2000 --redundancy 40     at 2 Mbit/s, for receivers that lose a quarter
  bmsc send movie.mp4 --pcap movie.pcap               into a capture, for Wireshark or bmsc receive
  bmsc send movie.mp4 --profile 5g-mag --to 238.1.1.95:40085 --tsi 16 --interface eth0
                                                      to a 5G-MAG receiver on the network of eth0`;

export function addSendCommand(program: Command): void {
  const to = new Option('--to <group:port>', 'a multicast group or a host; write IPv6 as [ff3e::1]:4000');
  program
    .command('send')
    .summary('broadcast files over FLUTE, with no server')
    .description('Broadcasts files over FLUTE with the engine of the BM-SC, and needs no server or database.')
    .argument('<file...>', 'the files, sent in this order')
    .optionsGroup('Session:')
    .addOption(to.argParser<Endpoint>(endpoint).default(DEFAULT_ENDPOINT, formatEndpoint(DEFAULT_ENDPOINT)))
    .option('--tsi <n>', 'the transport session identifier', integer(0, 0xffff), 1)
    .option('--rate <kbps|max>', 'kbit/s of file bytes; headers and repair come on top', rateKbps, 10_000)
    .option('--repeat <n>', 'send the list this many times, with new repair symbols each time', integer(1), 1)
    .option('--base-url <url>', 'what goes before each name in Content-Location', baseUrl, 'file:///')
    .option('--gzip', 'send with Content-Encoding gzip')
    .option('--profile <name>', '3gpp, or 5g-mag for what its receivers read', oneOf(['3gpp', '5g-mag']), '3gpp')
    .optionsGroup('Forward error correction:')
    .option(
      '--fec <scheme>',
      'none, raptor or raptorq (default: raptor; none under 5g-mag)',
      oneOf(['none', 'raptor', 'raptorq']),
    )
    .option(
      '--redundancy <percent>',
      'repair symbols for every 100 source symbols (default: 20, and more for small files)',
      percent(Number.MAX_SAFE_INTEGER),
    )
    .option('--symbol-size <t>', 'one symbol of exactly this many bytes a packet', integer(1, 0xffff))
    .option('--sub-blocks <n>', 'sub-blocks in each source block', integer(1, 0xff))
    .optionsGroup('Network:')
    .option('--interface <name|address>', 'the interface to send from (default: loopback)')
    .option('--ttl <n>', 'the IP time to live, or hop limit', integer(...NETWORK_LIMITS.ttl), 1)
    .option('--dscp <n>', 'the DiffServ code point', integer(...NETWORK_LIMITS.dscp), 0)
    .option('--mtu <bytes>', 'the largest IP packet', integer(...NETWORK_LIMITS.mtu), 1500)
    .option('--send-path <path>', 'auto, portable, or on Linux batched or offload', oneOf(SEND_PATHS), 'auto')
    .optionsGroup('Output:')
    .option('--pcap <file>', 'write a pcap instead of sending: at once, stamped with the paced times')
    .option('--json', 'print the result as JSON')
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], options: SendOptions) => {
      const { send } = await import('../send/send.js');
      await send(files, options);
    });
}

function baseUrl(text: string): string {
  if (!URL.canParse(text) || !URL.canParse('name', text) || /[?#]/.test(text)) {
    throw new InvalidArgumentError('It must be an absolute URL with no query, such as https://example.com/files/.');
  }
  return new URL(text).href.replace(/\/?$/, '/');
}
