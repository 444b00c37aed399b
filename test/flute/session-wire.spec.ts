// A session's packets as tshark sees them, on a network that is down at first.
import { readFileSync, writeFileSync } from 'node:fs';
import { BMSC } from '../support/cli';
import { seededBytes } from '../support/flute';
import { cleanEnv, nowSeconds } from '../support/lab';
import { NAMESPACE, runInNamespace } from '../support/namespace';
import { needs } from '../support/needs';
import { scratchFolder } from '../support/scratch';
import { fdtInstances, flutePackets, malformedFrames, tsharkFields, validateFdts } from '../support/tshark';

const scratch = scratchFolder();

// Linux has no route for IPv6 multicast on loopback until one is added.
const STORY = `
  trap 'kill $(jobs -p); wait' EXIT
  node "$BMSC" serve --no-tls --data-dir data &
  until [ -f data/lab.json ]; do kill -0 $!; sleep 0.1; done
  xmb() { curl -sS --fail-with-body -H "Authorization: Bearer $BMSC_LAB_TOKEN" "$@"; }
  notified() { timeout 60 bash -c "$(declare -f xmb); until xmb $XMB/notifications | grep -q $1; do sleep 0.1; done"; }
  XMB=http://127.0.0.1:8443/xmb/v1.0
  xmb -X POST $XMB/services
  xmb -d @session.json $XMB/services/1/sessions
  xmb -T 'a&b.bin' http://127.0.0.1:8444/push/1/
  notified network-is-down
  dumpcap -i lo -f 'udp port 4000' -w live.pcapng 2> dumpcap.log &
  until grep -q File: dumpcap.log; do kill -0 $!; sleep 0.1; done
  ip -6 route add local ff00::/8 dev lo table local
  notified file-successfully-sent
  until node "$BMSC" receive --pcap live.pcapng --out received; do [ $SECONDS -lt 100 ]; sleep 0.2; done`;

needs('shared', 'tshark', 'dumpcap', 'xmllint', 'curl', 'ip', NAMESPACE).it(
  'reports the network as down, loses nothing, and marks the packets as the QCI says',
  async () => {
    const bytes = seededBytes(400_000);
    writeFileSync(scratch.path('a&b.bin'), bytes);
    const session = {
      'session-start': nowSeconds(),
      'mc-extension': { qci: 65 },
      'files-session': { 'ingest-mode': 'Push', 'display-base-url': 'http://ue.example/' },
      'x-bmsc': { bearer: { address: 'ff3e::8000:7', port: 4000, tsi: 9 } },
    };
    writeFileSync(scratch.path('session.json'), JSON.stringify(session));
    const env = { ...cleanEnv(), BMSC, BMSC_LAB_TOKEN: 'a'.repeat(32), BMSC_TTL: '3' };
    expect(await runInNamespace(STORY, { cwd: scratch.path(), env }).finished).toMatchObject({ code: 0 });

    const capture = scratch.path('live.pcapng');
    const headers = await tsharkFields(capture, 4000, ['ipv6.tclass.dscp', 'ipv6.hlim', 'rmt-lct.tsi']);
    expect(new Set(headers.map((row) => Object.values(row).join(' ')))).toEqual(new Set(['46 3 9']));
    expect(await malformedFrames(capture, 4000)).toEqual([]);
    await validateFdts(fdtInstances(await flutePackets(capture, 4000)));
    expect(readFileSync(scratch.path('received/a&b.bin')).equals(bytes)).toBe(true);
  },
);
