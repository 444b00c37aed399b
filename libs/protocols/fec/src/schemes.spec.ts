import { fountainParameters, type FountainScheme } from './schemes';

it.each(['none', 'Raptor', 'toString'])('names the fountain codes to a caller that asks for "%s"', (scheme) => {
  const choices = { transferLength: 100_000, payloadSize: 1400 };
  expect(() => fountainParameters(scheme as FountainScheme, choices)).toThrow('Choose from: raptor, raptorq.');
});
