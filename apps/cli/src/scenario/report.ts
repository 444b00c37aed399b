// What `bmsc apply` tells of each step: a line at once, or one JSON array at the end.
import { printable } from '../terminal/text';
import type { Outcome } from './converge';

export interface Step {
  kind: 'area' | 'provider' | 'user' | 'service' | 'session' | 'file' | 'channel';
  name: string;
  outcome: Outcome;
  /** What the user needs to go on, such as ids, URLs and a new secret. */
  facts?: Record<string, unknown>;
}

export class Report {
  private readonly steps: object[] = [];

  constructor(private readonly json: boolean) {}

  add({ kind, name, outcome, facts = {} }: Step): void {
    if (this.json) return void this.steps.push({ kind, name, outcome, ...facts });
    const said = Object.entries(facts).flatMap(([key, value]) =>
      value === undefined ? [] : [`${key} ${typeof value === 'string' ? value : JSON.stringify(value)}`],
    );
    console.log(printable(`${outcome.padEnd(10)}${kind.padEnd(9)}${name.padEnd(20)}  ${said.join('  ')}`.trimEnd()));
  }

  /** Also after a failure, since a secret is shown only once. */
  end(): void {
    if (this.json) console.log(JSON.stringify(this.steps, null, 2));
  }
}
