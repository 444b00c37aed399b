// The radio block model of TR 26.946 A.2.1: packets lie end to end over PDUs, each PDU is lost independently, and a
// packet is lost with any PDU that it touches.
import { Random } from '@bmsc/loss-model';

export interface Radio {
  /** With its headers. */
  packetBytes: number;
  pduBytes: number;
  blerPercent: number;
}

export class RadioLink {
  private readonly draws: Random;
  /** The first byte of the next packet, and the first lost PDU that does not lie before it. */
  private position = 0;
  private lostPdu = 0;
  private readonly logOfSurvival: number;

  constructor(
    private readonly radio: Radio,
    seed: number,
  ) {
    this.draws = new Random(seed);
    this.logOfSurvival = Math.log1p(-radio.blerPercent / 100);
    this.restart();
  }

  /** Begins an independent run of packets, anywhere in a PDU. */
  restart(): void {
    this.position = Math.floor(this.random() * this.radio.pduBytes);
    this.lostPdu = this.goodPdus();
  }

  /** Whether the next packet arrives. */
  carry(): boolean {
    const { packetBytes, pduBytes } = this.radio;
    while ((this.lostPdu + 1) * pduBytes <= this.position) this.lostPdu += 1 + this.goodPdus();
    this.position += packetBytes;
    return this.lostPdu * pduBytes >= this.position;
  }

  /** The run before the next loss, which is geometric. */
  private goodPdus(): number {
    return this.logOfSurvival === 0 ? Infinity : Math.floor(Math.log(this.random()) / this.logOfSurvival);
  }

  /** Between 0 and 1, and neither. */
  private random(): number {
    return this.draws.next() + 2 ** -33;
  }
}
