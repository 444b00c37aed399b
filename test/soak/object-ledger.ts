// What became of each object of a session. An object is a location with a digest, so each version counts by itself.

export interface ObjectBalance {
  session: string;
  acknowledged: number;
  sent: number;
  received: number;
  /** Acknowledged, and not sent or not received; each with what is known of it. */
  lost: string[];
  /** TOIs and FDT instance ids that came again with other content. */
  reused: string[];
}

type Step = 'acknowledged' | 'sent' | 'received';

export class ObjectLedger {
  /** The latest reason that the receiver gave for not having a location. */
  readonly complaints = new Map<string, string>();
  readonly reused = new Set<string>();
  private readonly steps = { acknowledged: new Set<string>(), sent: new Set<string>(), received: new Set<string>() };

  constructor(readonly session: string) {}

  /** The steps may come in any order: an answer can be slower than the broadcast. */
  note(step: Step, location: string, md5: string): void {
    this.steps[step].add(`${location} ${md5}`);
  }

  hasArrived(location: string, md5: string): boolean {
    return [this.steps.sent, this.steps.received].every((objects) => objects.has(`${location} ${md5}`));
  }

  balance(): ObjectBalance {
    const { sent, received } = this.steps;
    const acknowledged = [...this.steps.acknowledged];
    const lost = acknowledged.flatMap((object) => {
      const faults = [!sent.has(object) && 'not sent', !received.has(object) && 'not received'].filter(Boolean);
      const complaint = this.complaints.get(object.split(' ')[0]);
      return faults.length > 0 ? [`${object}: ${faults.join(', ')}${complaint ? ` (${complaint})` : ''}`] : [];
    });
    return {
      session: this.session,
      acknowledged: acknowledged.length,
      sent: acknowledged.filter((object) => sent.has(object)).length,
      received: acknowledged.filter((object) => received.has(object)).length,
      lost,
      reused: [...this.reused],
    };
  }
}
