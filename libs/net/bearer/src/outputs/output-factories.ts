// Turns a flow's output settings into the factory with which the pacer opens them.
import { describeSystemError, isMulticast } from '@bmsc/udp';
import type { FlowSettings, NetworkSettings } from '../network';
import { CaptureOutput } from './capture-output';
import { FanOut } from './fan-out';
import { IpFramer } from './ip-framer';
import type { Output, OutputFactory } from './output';
import { PayloadOutput } from './payload-output';
import { outerBytes, type OutputSettings, type Remote } from './settings';
import { TunnelOutput } from './tunnel-output';
import { describeSendFailure, openUdpOutput } from './udp-output';

const HOST_TTL = 64;

export function outputFactoryOf(network: NetworkSettings, flow: FlowSettings): OutputFactory {
  const factories = (flow.outputs ?? [{ type: 'multicast' }]).map((output) => factoryOf(output, network, flow));
  if (factories.length === 1) return factories[0];
  return {
    open: () => (factories.length > 0 ? FanOut.open(factories) : Promise.reject(new Error('The flow has no output.'))),
    describeFailure: describeSystemError,
  };
}

function factoryOf(output: OutputSettings, network: NetworkSettings, flow: FlowSettings): OutputFactory {
  const framer = (): IpFramer =>
    new IpFramer(network, flow, network.mtu - outerBytes(flow.address, [output], flow.rohc));
  if (output.type === 'pcap') {
    return {
      open: () => Promise.resolve(new CaptureOutput(output, flow.address, framer(), network.mtu)),
      describeFailure: (error) => `Cannot write ${output.path}: ${describeSystemError(error).replace(/\.$/, '')}.`,
    };
  }
  const { address, port } = output.type === 'multicast' ? flow : { ...output, port: output.port ?? flow.port };
  const via = output.type === 'multicast' ? network : networkTo(output, network);
  const openSocket = (): Promise<Output> => openUdpOutput(via, { address, dscp: flow.dscp });
  const open = async (): Promise<Output> => {
    if (output.type === 'tunnel' || output.type === 'gtp-u') {
      // It may throw, and so comes before the socket.
      const inner = framer();
      return new TunnelOutput(await openSocket(), output, inner, network.mtu, flow.rohc);
    }
    const { wholePackets = false } = flow;
    if (port === flow.port && !wholePackets) return openSocket();
    return new PayloadOutput(await openSocket(), port - flow.port, wholePackets);
  };
  return { open, describeFailure: (error) => describeSendFailure(error, via, { address, port }) };
}

function networkTo(remote: Remote, network: NetworkSettings): NetworkSettings {
  const ttl = remote.ttl ?? (isMulticast(remote.address) ? network.ttl : HOST_TTL);
  return { ...network, interface: remote.interface ?? network.interface, ttl };
}
