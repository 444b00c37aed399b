// What the fuzzer needs to know of a parser.

/** The packets of a flow, or one document. */
export type Input = Buffer[];

export interface Target {
  /** Sound inputs, which the parser must accept. */
  seeds: Input[];
  /** Adds the mutations that know of values, lines and elements. */
  text?: boolean;
  /** The exact classes of the errors by which the parser refuses an input. Any other error is a fault. */
  refusals?: (new (...args: never[]) => Error)[];
  /** Gives what was parsed, or something falsy for an input that was refused in whole or in part. */
  read(input: Input): unknown;
}

export const documents = (...sources: (string | Uint8Array)[]): Input[] =>
  sources.map((source) => [Buffer.from(source)]);

export const hex = (text: string): Buffer => Buffer.from(text.replaceAll(' ', ''), 'hex');

export const ofText = (seeds: string[], read: (text: string) => unknown, refusals: Target['refusals']): Target => ({
  seeds: documents(...seeds),
  text: true,
  refusals,
  read: ([bytes]) => read(bytes.toString()),
});
