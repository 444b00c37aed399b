// The client's Packet Delivery API (TS 26.347 6.4), against a broadcaster that the test drives.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listen } from '@bmsc/udp';
import { eventually } from '../support/eventually';
import { useClients } from '../support/mbms-client';
import { registerPacketApp } from '../support/player';
import { useStation } from '../support/station';

const station = useStation();
const startClient = useClients();
const serviceId = 'mbms://s2.example';

/** The station's group carries the announcement on its port, and so this flow hears that too. */
const radio = (more = '') => {
  const { address, port } = station().sach;
  return station().service(2, {}, { sdp: `v=0\ns=Radio\nc=IN IP4 ${address}/1\nm=audio ${port} RTP/AVP 14\n${more}` });
};

async function application() {
  const client = await startClient({ sach: station().sach });
  return { client, ...(await registerPacketApp(client, 'RTP')) };
}

describe('the Packet Delivery API', () => {
  it('forwards a started service to the port of its SDP, until it is stopped', async () => {
    const { api, seen, listed, start } = await application();
    await station().announce([radio()]);
    expect((await fetch((await listed(serviceId)).sdpUri)).status).toBe(404);
    const { sdp, sdpUri, ports } = await start(serviceId);
    expect(sdp).toBe(`v=0\r\ns=Radio\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=audio ${ports[0]} RTP/AVP 14\r\n`);
    const heard: string[] = [];
    const player = await listen({ address: '127.0.0.1', port: ports[0] }, (packet) => heard.push(`${packet}`));
    await station().send([Buffer.from('one'), Buffer.from('two')]);
    await eventually(() => expect(heard).toEqual(['one', 'two'])).finally(() => player.close());
    await api.startPacketService({ serviceId });
    expect([api.state(serviceId), seen('serviceStarted')]).toEqual(['ACTIVE', [{ serviceId }]]);
    await api.stopPacketService({ serviceId });
    expect((await fetch(sdpUri)).status).toBe(404);
    expect([api.state(serviceId), seen('serviceStopped')]).toEqual(['REGISTERED', [{ serviceId }]]);
  });

  it('takes off the framing, and the payload id of a flow whose repair flow is not described', async () => {
    const { start } = await application();
    const [service, framing] = [radio(), 'a=mbms-framing-header:0 2\na=mbms-framing-trailer: 1 1 a=b\na=3gpp-rohc:1'];
    service.sessions[0].sdp = service.sessions[0].sdp.replace('RTP/AVP', 'UDP/MBMS-FEC/RTP/AVP') + framing;
    await station().announce([service]);
    const { sdp, ports } = await start(serviceId);
    expect(sdp).not.toMatch(/framing|rohc|FEC/);
    const heard: string[] = [];
    const player = await listen({ address: '127.0.0.1', port: ports[0] }, (packet) => heard.push(`${packet}`));
    await station().send([Buffer.from('short'), Buffer.from('<<one>0000')]);
    await eventually(() => expect(heard).toEqual(['one'])).finally(() => player.close());
  });

  it('stalls when the service is withdrawn, and starts again with the same SDP', async () => {
    const { api, seen, start } = await application();
    await station().announce([radio()]);
    const { sdp, sdpUri } = await start(serviceId);
    await station().announce([station().service(1)]);
    await eventually(() => expect(seen('serviceStalled')).toEqual([{ serviceId, reason: 'END_OF_SESSION' }]));
    expect([api.state(serviceId), (await fetch(sdpUri)).status]).toEqual(['STALLED', 404]);
    await station().announce([radio()]);
    await eventually(() => seen('serviceStarted').length === 2);
    expect(await (await fetch(sdpUri)).text()).toBe(sdp);
    await api.deregisterPacketApp();
    expect([api.state(serviceId), (await fetch(sdpUri)).status]).toEqual(['IDLE', 404]);
  });

  it('reports what cannot be started or stopped', async () => {
    const { api, seen, start } = await application();
    await expect(api.startPacketService({ serviceId })).rejects.toMatchObject({ code: 'PACKET_INVALID_SERVICE' });
    await station().announce([radio('m=application 9 UDP/MBMS-REPAIR *')]);
    await expect(start(serviceId)).rejects.toThrow('The repair flow on port 9 needs Raptor');
    await expect(api.stopPacketService({ serviceId })).rejects.toThrow('is not started');
    expect(seen('packetServiceError').map(({ errorCode }) => errorCode)).toEqual([
      'PACKET_INVALID_SERVICE',
      'PACKET_UNKNOWN_ERROR',
      'PACKET_UNKNOWN_ERROR',
    ]);
  });

  it('takes an announcement file, and gives each application ports of its own', async () => {
    const { client, api, seen, start } = await application();
    const path = join(station().folder, 'bundle');
    writeFileSync(path, station().bundle([radio()]));
    expect([await api.addSA(path), (await api.addSA(`${path}.absent`)).value]).toEqual([
      seen('addSAResponse')[0],
      'SA_FILE_INVALID',
    ]);
    const other = await registerPacketApp(client, 'RTP');
    const [mine, theirs] = await Promise.all([start(serviceId), other.start(serviceId)]);
    expect(mine.ports).not.toEqual(theirs.ports);
  });
});
