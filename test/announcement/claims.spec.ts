// What services claim once their providers go beyond the defaults, and receive-only services in PLMN 901/56.
import { parseTmgi, readBundle } from '@bmsc/announcement';
import { useLab } from '../support/lab';
import { announce, tuneToSach } from '../support/sach';

const lab = useLab({ BMSC_RECEIVE_ONLY_PLMN: '901-56', BMSC_RADIO_SUBCARRIER_SPACING_KHZ: '2.5' });

it('drops profile 1b for a feature outside it, and claims it again without', async () => {
  const sach = await tuneToSach(lab);
  const { service, update } = await announce(lab);
  const claims = (wanted: number[]) =>
    sach.service(service, (heard) => expect(heard.requiredCapabilities).toEqual(wanted));
  for (const [name, value] of [
    ['content-encoding', 'gzip'],
    ['fec', { scheme: 'raptorq' }],
  ] as const) {
    await update({ 'x-bmsc': { [name]: value } });
    await claims([]);
    await update({ 'x-bmsc': { [name]: null } });
    await claims([23]);
  }
  await lab.xmb.createSession(service.id, { 'files-session': { 'ingest-mode': 'Push' } });
  expect((await claims([])).service.sessions).toHaveLength(2);
});

it("puts receive-only services and the SACH in PLMN 901/56, beside the operator's own services", async () => {
  const sach = await tuneToSach(lab);
  const [own, free] = [await announce(lab), await announce(lab, { 'receive-only-mode': true })];
  const bootstrap = readBundle(
    Buffer.from(await (await fetch(`${lab.file.unicast}/bootstrap.multipart`)).arrayBuffer()),
  );
  const heard = [(await sach.service(own.service)).service, (await sach.service(free.service)).service];
  const summaries = [...heard, ...bootstrap.services].map(({ receiveOnly, requiredCapabilities, sessions }) => {
    const { mcc, mnc, serviceId } = parseTmgi(sessions[0].sdp!.flows[0].tmgi!);
    return [receiveOnly, requiredCapabilities, `${mcc}/${mnc}`, serviceId < 0x100000];
  });
  expect(summaries).toEqual([
    [false, [23], '001/01', false],
    [true, [23, 28], '901/56', true],
    [true, [23, 28], '901/56', true],
  ]);
});
