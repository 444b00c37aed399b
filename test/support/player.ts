// A packet application on an MBMS client, and ffmpeg as its player.
import { readFileSync } from 'node:fs';
import type { MbmsClient, PacketEvents, PacketServiceInfo, PacketServiceType } from '@bmsc/client';
import { logCallbacks } from './callbacks';
import { type RunningCli, spawnProgram } from './cli';
import { eventually } from './eventually';

/** Starts programs that are ended after each test. */
export function usePrograms() {
  const running: RunningCli[] = [];
  afterEach(() => Promise.all(running.splice(0).map((program) => program.stop('SIGKILL'))));
  return (program: string, args: string[]) => {
    running.push(spawnProgram(program, args));
    return running.at(-1)!;
  };
}

export async function registerPacketApp(client: MbmsClient, serviceType: PacketServiceType) {
  const api = client.packetDelivery();
  const { callbacks, seen } = logCallbacks<PacketEvents>();
  await api.registerPacketApp({ appId: 'player', serviceType, serviceClassList: ['*'] }, callbacks);
  const listed = (serviceId: string) =>
    eventually(
      async () => (await api.getPacketServices()).find((service) => service.serviceId === serviceId) ?? false,
    ) as Promise<PacketServiceInfo>;
  return {
    api,
    seen,
    listed,
    /** Starts a service once it is listed. `ports` are those of its media. */
    async start(serviceId: string) {
      const info = await listed(serviceId);
      await api.startPacketService({ serviceId });
      const sdp = await (await fetch(info.sdpUri)).text();
      return { ...info, sdp, ports: portsOf(sdp) };
    },
  };
}

export const portsOf = (sdp: string) => [...sdp.matchAll(/^m=\w+ (\d+)/gm)].map(([, port]) => Number(port));

/** ffmpeg's arguments to print a hash of each picture of an input, up to `frames` of them. */
export const decoding = (input: string, frames: number, ...inputOptions: string[]) => [
  ...['-v', 'warning', '-protocol_whitelist', 'file,http,tcp,udp,rtp', '-analyzeduration', '500000', '-threads', '1'],
  ...[...inputOptions, '-i', input, '-map', '0:v', '-fps_mode', 'passthrough', '-frames:v', `${frames}`],
  ...['-flush_packets', '1', '-f', 'framemd5', '-'],
];

export const picturesOf = (framemd5: string) =>
  [...framemd5.matchAll(/^0, +-?\d+, +(-?\d+),.* (\w{32})$/gm)].map(([, time, hash]) => ({ time: +time, hash }));

/** Resolves once a program listens on these UDP ports. */
export const bound = (ports: number[]) =>
  eventually(() => {
    const sockets = readFileSync('/proc/net/udp', 'utf8');
    return ports.every((port) => new RegExp(`: \\w+:${port.toString(16).padStart(4, '0')} `, 'i').test(sockets));
  });
