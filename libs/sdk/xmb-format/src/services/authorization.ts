// `x-bmsc.authorization`: what a provider asks for, and what it is granted (TMB2 8.18.2.2).
import {
  field,
  grantSchema,
  readOnly,
  resource,
  unixTime,
  type Authorization,
  type AuthorizationRequest,
} from '@bmsc/model';
import { z } from 'zod';
import { xmbName } from '../field-names';

const { integer, list, text } = field;

export const authorizationSchema = resource({
  'geographical-area': list(text(100).trim(), 1000).default([]).describe("As a session's."),
  start: unixTime().optional().describe('Unix seconds. By default now.'),
  stop: unixTime().optional().describe('By default no end.'),
  services: integer(1, 1e9),
  bitrate: integer(1, 1e9, 'kbit/s').describe('On the wire, of all its bearers at once.'),
  granted: readOnly(grantSchema, 'What the provider may use, and what is kept free for it.'),
  cuts: readOnly(z.array(z.object({ name: z.string(), reason: z.string() })), 'Where the grant falls short, and why.'),
});
type AuthorizationView = z.output<typeof authorizationSchema>;

export function readAuthorization(view: AuthorizationView): AuthorizationRequest {
  const { 'geographical-area': places, start, stop, services, bitrate } = view;
  return { places, startSeconds: start, stopSeconds: stop, services, wireKbps: bitrate };
}

export function showAuthorization({ request, granted, cuts }: Authorization): AuthorizationView {
  const { places, startSeconds, stopSeconds, services, wireKbps } = request;
  return {
    'geographical-area': places,
    start: startSeconds,
    stop: stopSeconds,
    services,
    bitrate: wireKbps,
    granted,
    cuts: cuts.map(({ field: cut, reason }) => ({
      name: xmbName(cut).slice(xmbName('authorization').length + 1),
      reason,
    })),
  };
}
