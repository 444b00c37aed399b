import { refuse } from '@bmsc/model';
import { below, inNmbstfNames } from './field-names';

it.each([
  [refuse('maxWireRate', 'is too high', 403), 403, 'distSession.mbr'],
  [refuse(['tunnels', 0, 'port'], 'is ours'), 400, 'distSession.mbUpfTunAddr'],
  [refuse(['tunnels', 1], 'is ours'), 400, 'distSession.mbmsGwTunAddr'],
  [refuse(['files.list', 3], 'is there twice'), 400, 'distSession.objDistributionData.objAcquisitionIdsPull'],
  [refuse(['tunnels', 2], 'is ours'), 400, 'distSession'],
  [refuse('transcode', 'has no node', 409), 409, 'distSession'],
])('answers "%s" with %d and the name %s', (refusal, status, name) => {
  expect(below('distSession', inNmbstfNames(refusal))).toMatchObject({
    status,
    invalidParams: [{ name, reason: expect.stringContaining(refusal.fault.reason) }],
  });
});
