// Gives a flow's packets as whole IP packets, for the outputs that carry them so.
import { IpFragments, IpWriter } from '@bmsc/pcap';
import { sourceAddress } from '@bmsc/udp';
import type { FlowSettings, NetworkSettings } from '../network';
import type { Batch } from './output';

export class IpFramer {
  /** Absent if the packets are whole already. */
  private readonly writer: IpWriter | undefined;
  private readonly fragments: IpFragments;

  /** A packet of ours that is longer than `limitBytes` is given in two fragments. */
  constructor(
    network: NetworkSettings,
    flow: FlowSettings,
    private readonly limitBytes: number,
  ) {
    this.fragments = new IpFragments(limitBytes);
    if (flow.wholePackets) return;
    const source = { address: sourceAddress(flow.address, network.interface), port: flow.port };
    this.writer = new IpWriter({ source, destination: flow, ttl: network.ttl, dscp: flow.dscp ?? network.dscp });
  }

  piecesOf({ lengths }: Batch, index: number): number {
    return this.writer && this.writer.headerBytes + lengths[index] > this.limitBytes ? 2 : 1;
  }

  /** Returns the piece's length. Pieces are asked for in order, and the first needs room for the whole packet. */
  write(batch: Batch, index: number, piece: number, target: Buffer, at: number): number {
    if (this.piecesOf(batch, index) === 1) return this.writeWhole(batch, index, target, at);
    if (piece === 0) this.fragments.take(target, at, this.writeWhole(batch, index, target, at));
    return this.fragments.write(piece === 0, target, at);
  }

  private writeWhole({ bytes, offsets, lengths, ports }: Batch, index: number, target: Buffer, at: number): number {
    const headerBytes = this.writer?.headerBytes ?? 0;
    bytes.copy(target, at + headerBytes, offsets[index], offsets[index] + lengths[index]);
    this.writer?.write(target, at, lengths[index], ports[index]);
    return headerBytes + lengths[index];
  }
}
