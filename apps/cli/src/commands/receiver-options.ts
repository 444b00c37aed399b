// The options that `bmsc client`, `get` and `audience` share.
import { type Command, Option } from 'commander';
import { decimal, ecgi, endpoint, integer, MAX_TIMEOUT_SECONDS, oneOf, repeated } from '../arguments';

const areaList = (text: string, earlier: number[] = []): number[] => [
  ...earlier,
  ...text.split(',').map((sai) => integer(0, 65_535)(sai.trim())),
];

/** Those of `client` and `get`, which are one receiver in one place. */
export function addClientOptions(command: Command): Command {
  return addReceiverOptions(command)
    .option('--sai <n,...>', 'the service areas that the receiver is in; may be repeated (default: all)', areaList)
    .option('--tunnel <address:port>', 'listen for a tunnel or GTP-U output that is sent here', endpoint);
}

export function addReceiverOptions(command: Command): Command {
  const dataDir = new Option(
    '--data-dir <dir>',
    "take the channel from this BM-SC's lab.json (default: ./bmsc-data, if it is there)",
  );
  return command
    .option(
      '--sach <group:port>',
      'the announcement channel (default: that of lab.json, else 224.0.0.120:55555)',
      endpoint,
    )
    .addOption(dataDir.env('BMSC_DATA_DIR'))
    .option('--sa-file <path|url>', 'read this announcement file as well; may be repeated', repeated)
    .option('--interface <name|address>', 'join on this interface (default: loopback)')
    .option(
      '--unicast <none|loopback|any>',
      'the servers to ask for repair and to report to (default: loopback, or any with --interface)',
      oneOf(['none', 'loopback', 'any']),
    )
    .option(
      '--repair-symbols <auto|source|consecutive>',
      'ask for the fewest source symbols, or for one run of new ones (default: auto)',
      oneOf(['auto', 'source', 'consecutive']),
    )
    .option(
      '--silence <seconds>',
      "a file's transmission has ended after this long without a packet (default: 10)",
      decimal(0, MAX_TIMEOUT_SECONDS),
    )
    .option('--cell <ecgi>', "the receiver's cell in hex digits, for filters by location (default: none)", ecgi)
    .option('--group <name>', 'a group that its user belongs to, for filters by group; may be repeated', repeated)
    .option('--client-id <id>', 'the name in reports (default: a random one)');
}
