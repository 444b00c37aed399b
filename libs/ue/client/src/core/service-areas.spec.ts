// Which delivery methods of another BM-SC's USD a receiver takes, by where it is.
import { cellIdOf, readBundle } from '@bmsc/announcement';
import { Directory } from './directory';
import { isHere } from './service-areas';

/** In the networks 234/15 and 310/026. */
const [BRITISH, AMERICAN] = ['32F4510000101', '1360200000101'];

/** The methods have these attributes, and the TSIs from 1. */
function bundleOf(methods: string[], sdpLines = '') {
  const elements = methods.map((more, n) => `<deliveryMethod sessionDescriptionURI="${n}.sdp" ${more}/>`).join('');
  const parts = [
    `Content-Location: usd.xml\n\n<bundleDescription><userServiceDescription serviceId="a">${elements}</userServiceDescription></bundleDescription>`,
    ...methods.map(
      (_, n) =>
        `Content-Location: ${n}.sdp\n\nv=0\n${sdpLines}a=flute-tsi:${n + 1}\nm=application 4000 FLUTE/UDP 0\nc=IN IP4 232.0.0.1/1\n`,
    ),
  ];
  return Buffer.from(
    `Content-Type: multipart/related; boundary=b\n\n${parts.map((part) => `--b\n${part}\n`).join('')}--b--\n`,
  );
}

function taken(bundle: Buffer, serviceAreas: number[], ecgi?: string) {
  const directory = new Directory({ groups: [], serviceAreas, cell: ecgi && cellIdOf(ecgi) });
  directory.put('channel', 'bundle', bundle, 10);
  const { sessions } = directory.services.get('a')!;
  return sessions.filter(isHere).map(({ sdp }) => sdp?.flows[0].tsi);
}

it('takes one delivery method of each group, by p-serviceArea, and all that are in no group', () => {
  const bundle = bundleOf([
    'group="0" p-serviceArea="1 2"',
    'group="0" p-serviceArea=" 2  3 "',
    'group="1" p-serviceArea="3"',
    '',
    '',
  ]);
  expect([[1], [2], [3], [4], []].map((areas) => taken(bundle, areas))).toEqual([
    [1, 4, 5],
    [1, 4, 5],
    [2, 3, 4, 5],
    [4, 5],
    [1, 3, 4, 5],
  ]);
});

it.each(['234015', '234F15', '23415f', '0EA00F'])('takes the method of the PLMN %s in a cell of 234/15', (plmn) => {
  const bundle = bundleOf(['PLMN="310026"', `PLMN="${plmn}"`]);
  expect([BRITISH, AMERICAN, '00F1100000101'].map((ecgi) => taken(bundle, [], ecgi))).toEqual([[2], [1], []]);
});

it.each([undefined, '101', 'ABCDEF0000101', 'FFFFFFFFFFFFFFFF'])('is in every network with the cell %s', (ecgi) => {
  expect(taken(bundleOf(['PLMN="310026"', 'PLMN="234015"']), [], ecgi)).toEqual([1, 2]);
});

it('prefers the alternative that is known to match', () => {
  const bundle = bundleOf(['group="1"', 'group="1" PLMN="234015"', 'group="1" p-serviceArea="7"']);
  expect([taken(bundle, [7]), taken(bundle, [], BRITISH), taken(bundle, [8], AMERICAN)]).toEqual([[3], [2], [1]]);
});

it('finds a session with alternative TMGIs only in their networks and that of its own TMGI', () => {
  const mode = 'a=mbms-mode:broadcast 123869108302929 1\n';
  const places = [BRITISH, '32F4330000101', AMERICAN, undefined];
  const where = (lines: string) => places.map((ecgi) => taken(bundleOf([''], mode + lines), [], ecgi).length);
  expect(where('a=alternative-tmgi:123869108302915, 123869108302899\n')).toEqual([1, 1, 0, 1]);
  for (const lines of ['', 'a=alternative-tmgi:\n', 'a=alternative-tmgi:1,999999999999999\n'])
    expect(where(lines)).toEqual([1, 1, 1, 1]);
});

it('names a p-serviceArea that is no list of numbers', () => {
  expect(readBundle(bundleOf(['p-serviceArea="1,2"'])).warnings).toEqual([
    expect.stringMatching(/p-serviceArea is "1,2", and must be whole numbers with spaces between them/),
  ]);
});
