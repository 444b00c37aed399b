// `bmsc audience`: its options and its help.
import type { Command } from 'commander';
import { decimal, integer, MAX_TIMEOUT_SECONDS } from '../arguments';
import type { AudienceRunOptions } from '../audience/audience';
import { resizing } from '../audience/resizing';
import { addChannelOptions, channelOf, LOSS_NAMES } from '../channel-options';
import { addReceiverOptions } from './receiver-options';

const EXAMPLES = `
Each receiver counts once for each file:
  broadcast   complete from source symbols alone
  fec         complete with the repair symbols on air
  repair      complete with file repair
  incomplete  not complete in the end
  missed      lost every copy of the FDT

Start it before the files go on air. Without --files and --duration it runs
until the service's sessions have ended, or until Ctrl-C.

Examples:
  bmsc audience --receivers 5000 --loss 15 --files 1
  bmsc audience --receivers 1000 --pdu 640 --bler 5 --json
  bmsc audience --receivers 200 --service mbms://news.example --duration 60
  bmsc audience --receivers 5 --resize 10:500,70:5 --duration 120`;

export function addAudienceCommand(program: Command): void {
  const seconds = decimal(0.001, MAX_TIMEOUT_SECONDS);
  const command = program
    .command('audience')
    .summary('simulate many receivers that lose packets, repair and report')
    .description(
      'Simulates many receivers of one service, each with losses of its own. They ask the repair server for what they lack, and send the reports that are announced.',
    )
    .requiredOption('--receivers <n>', 'how many', integer(1, 100_000))
    .option(
      '--resize <seconds:n,...|->',
      'grow or shrink at these times; "-" reads a size from each line of input',
      resizing,
    )
    .option('--service <id>', 'its service-id (default: the only one that is announced)')
    .option('--files <n>', 'end when this many files are received or repaired', integer(1))
    .option('--duration <seconds>', 'leave after this long, whether sessions go on or not', seconds)
    .option('--timeout <seconds>', 'how long to wait for the service to be announced', seconds, 60)
    .option('--json', 'print one JSON object a line: ready, each file, and the summary');
  addChannelOptions(addReceiverOptions(command), LOSS_NAMES)
    .addHelpText('after', EXAMPLES)
    .action(async (options: AudienceRunOptions) => {
      const channel = channelOf(command);
      const { runAudience } = await import('../audience/audience.js');
      await runAudience({ ...options, channel });
    });
}
