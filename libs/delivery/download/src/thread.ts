// The entry of the channel thread, which reads and encodes files. It starts the pacer's thread when first needed.
import { parentPort, workerData } from 'node:worker_threads';
import { type Flow, type FlowHandlers, type NetworkSettings, Pacer, RecordedFlow } from '@bmsc/bearer';
import type { FluteChannelOptions } from './channel';
import { ChannelRunner } from './channel-runner';
import type { FluteChannelReport, FromThread, SharePacer, TapBearer, ToThread } from './messages';
import { ThreadScheduler } from './thread-scheduler';

const owner = parentPort!;
const network = workerData as NetworkSettings;
const scheduler = new ThreadScheduler();
const channels = new Map<number, ChannelRunner>();
let pacer: Pacer | undefined;

function openFlow(options: FluteChannelOptions, handlers: FlowHandlers): Flow {
  if (options.pcap !== undefined) return new RecordedFlow(options.pcap, network, options, handlers);
  return startedPacer().open(options, handlers);
}

function startedPacer(): Pacer {
  return (pacer ??= new Pacer(network, (error) => {
    throw error;
  }));
}

owner.on('message', (message: ToThread | SharePacer | TapBearer) => {
  if ('port' in message) return startedPacer().share(message.port);
  if ('tap' in message) return startedPacer().tap(message.bearer, message.tap);
  const { channel, command } = message;
  if (command.type !== 'open') return channels.get(channel)?.handleCommand(command);
  const { options } = command;
  const tell = (report: FluteChannelReport): void => {
    if (report.type === 'closed') channels.delete(channel);
    owner.postMessage({ channel, report } satisfies FromThread);
  };
  channels.set(channel, new ChannelRunner(options, (handlers) => openFlow(options, handlers), scheduler, tell));
});
