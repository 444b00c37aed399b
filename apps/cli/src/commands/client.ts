// `bmsc client` and `bmsc get`: their options and their help.
import { type Command } from 'commander';
import { decimal, integer, MAX_TIMEOUT_SECONDS, repeated } from '../arguments';
import { addChannelOptions, channelOf } from '../channel-options';
import type { GetOptions } from '../client/get';
import type { RunOptions } from '../client/run';
import { addClientOptions } from './receiver-options';

const GET_EXAMPLES = `
Quote the URL: a shell ends the command at "&".

Examples:
  bmsc get 'mbms://news.example.com&label=http://news.example.com/today.txt'
  bmsc get mbms://www.example.com/ --out index.html
  bmsc get 'mbms://rom.3gpp.org&tmgi=901056&serviceId=%22tv%22&label=http://tv.example/guide.xml'`;

export function addClientCommands(program: Command): void {
  addChannelOptions(addClientOptions(program.command('client')))
    .summary('run an MBMS client: find services, and serve their files over HTTP')
    .description(
      'Finds services on the announcement channel, captures their files, and serves them over HTTP. Forwards packet services to local ports, each with an SDP for a player.',
    )
    .option('--host <address|name>', 'of the HTTP interface; 0.0.0.0 opens it to other hosts (default: 127.0.0.1)')
    .option('--port <n>', 'of the HTTP interface (default: a free one)', integer(0, 65_535))
    .option('--storage <dir>', 'keep a copy of each file here, as DIR/HOST/PATH')
    .option('--cache-limit <mb>', 'megabytes for the files that are served over HTTP', decimal(0), 1000)
    .option('--class <class>', 'take services of this class only; may be repeated (default: all)', repeated)
    .option('--capture <url>', 'take this file only or, with a final "/", all below it (default: all)')
    .option('--json', 'print one JSON object a line for each event')
    .action(async (options: RunOptions, command: Command) => {
      const channel = channelOf(command);
      const { runClient } = await import('../client/run.js');
      await runClient({ ...options, channel });
    });
  addChannelOptions(addClientOptions(program.command('get')))
    .summary('fetch one resource by its mbms:// URL')
    .description('Waits until the resource that an mbms:// URL names is broadcast, and writes it out.')
    .argument('<mbms-url>', 'with a label, without one (for DNS to resolve), or of a receive-only service')
    .option('--out <file>', 'write to this file (default: standard output)')
    .option('--timeout <seconds>', 'give up after this long', decimal(0.001, MAX_TIMEOUT_SECONDS), 60)
    .option('--dns <address[:port]>', "the DNS server for a URL without a label (default: the system's)")
    .addHelpText('after', GET_EXAMPLES)
    .action(async (url: string, options: GetOptions, command: Command) => {
      const channel = channelOf(command);
      const { get } = await import('../client/get.js');
      await get(url, { ...options, channel });
    });
}
