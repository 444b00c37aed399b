// `bmsc demo`: its options and its help.
import type { Command } from 'commander';
import { integer, MAX_TIMEOUT_SECONDS, percent } from '../arguments';
import type { DemoOptions } from '../demo/demo';
import { UsageError } from '../failure';

export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .summary('watch the whole chain work, on a throw-away BM-SC')
    .description(
      'Starts a throw-away BM-SC, provisions a service over xMB, finds it with an MBMS client, broadcasts files to it through packet loss, and compares their hashes.',
    )
    .option('--loss <percent>', 'the share of packets that the receiver drops', percent(50), 10)
    .option('--seed <n>', 'decides which packets those are', integer(0), 1)
    .option('--live', 'broadcast a test picture from ffmpeg instead, and print URLs to play it from the client')
    .option('--seconds <n>', 'end the picture after this long (default: at Ctrl-C)', integer(1, MAX_TIMEOUT_SECONDS))
    .option('--json', 'print the result as JSON')
    .action(async (options: DemoOptions) => {
      if (options.live) return (await import('../demo/live.js')).liveDemo(options);
      if (options.seconds) throw new UsageError('--seconds needs --live.');
      const { demo } = await import('../demo/demo.js');
      await demo(options);
    });
}
