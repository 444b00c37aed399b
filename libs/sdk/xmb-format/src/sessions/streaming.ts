// `streaming-session` (TS 29.116 table 5.2.2.1-1).
import { field, resource, type ConfigOf, type StreamingDelivery } from '@bmsc/model';
import type { z } from 'zod';

export const streamingSession = resource({
  'sdp-url': field.sourceUrlOrEmpty().default('').describe('An RTSP presentation, or an SDP file with RTSP links.'),
  'time-shifting': field.decimal(0, 86_400, 'seconds').default(0).describe('How far back unicast access reaches.'),
});
type StreamingSession = z.output<typeof streamingSession>;

export function readStreaming(section: StreamingSession): Omit<StreamingDelivery, 'packetIngest' | 'compressedFlows'> {
  return { type: 'Streaming', sdpUrl: section['sdp-url'] || undefined, timeShiftSeconds: section['time-shifting'] };
}

export function writeStreaming({ sdpUrl = '', timeShiftSeconds }: ConfigOf<'Streaming'>): StreamingSession {
  return { 'sdp-url': sdpUrl, 'time-shifting': timeShiftSeconds };
}
