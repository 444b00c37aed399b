// The route of a bearer goes away in the middle of a file, and comes back, in a network namespace of the test's own.
import { readFileSync } from 'node:fs';
import { BMSC } from '../support/cli';
import { md5, seededBytes } from '../support/flute';
import { cleanEnv, nowSeconds } from '../support/lab';
import { NAMESPACE, runInNamespace } from '../support/namespace';
import { needs } from '../support/needs';
import { scratchFolder } from '../support/scratch';
import { SESSION } from '../support/witness';

const PACKETS = 600;
const scratch = scratchFolder();

// The bearer is the only IPv6 flow in the namespace, so the kernel's counter tells how far the file has come.
const STORY = `
  trap 'kill $(jobs -p); wait' EXIT
  await() { until "$@"; do [ $SECONDS -lt 90 ]; sleep 0.05; done; }
  xmb() { curl -sS --fail-with-body -H "Authorization: Bearer $BMSC_LAB_TOKEN" "$@"; }
  notified() { xmb -o notifications.json $XMB/notifications && grep -q $1 notifications.json; }
  arrived() { awk '$1 == "Udp6InDatagrams" { print $2 }' /proc/net/snmp6; }
  is_under_way() { [ $(arrived) -ge 100 ]; }
  route() { ip -6 route $1 local ff00::/8 dev lo table local; }
  XMB=http://127.0.0.1:8443/xmb/v1.0

  route add
  node "$BMSC" serve --no-tls --data-dir data &
  node "$BMSC" receive --from '[ff3e::8000:7]:4000' --out received --count 1 --timeout 90 &
  receiver=$!
  await test -f data/lab.json
  await grep -q ff3e /proc/net/igmp6
  xmb -X POST $XMB/services
  xmb -d @session.json $XMB/services/1/sessions
  xmb -T film.bin http://127.0.0.1:8444/push/1/
  await is_under_way
  route del
  await notified network-is-down
  # Longer than the sender waits before it tries again.
  sleep 2
  arrived > arrived.txt
  route add
  wait $receiver
  await notified file-successfully-sent`;

needs('curl', 'ip', NAMESPACE).it(
  'reports a route lost during a file, and sends the rest when it is back',
  async () => {
    const bytes = seededBytes(PACKETS * 1400);
    scratch.write('film.bin', bytes);
    const session = {
      ...SESSION,
      'session-start': nowSeconds(),
      'files-session': { 'ingest-mode': 'Push', 'display-base-url': 'http://ue.example/' },
      'x-bmsc': { ...SESSION['x-bmsc'], bearer: { address: 'ff3e::8000:7', port: 4000, tsi: 9 } },
    };
    scratch.write('session.json', JSON.stringify(session));
    const env = { ...cleanEnv(), BMSC, BMSC_LAB_TOKEN: 'a'.repeat(32), BMSC_ANNOUNCEMENT_LEAD_MS: '0' };
    expect(await runInNamespace(STORY, { cwd: scratch.path(), env }).finished).toMatchObject({ code: 0 });

    const read = (name: string) => readFileSync(scratch.path(name));
    expect(Number(read('arrived.txt'))).toBeLessThan(PACKETS - 100);
    expect(md5(read('received/film.bin'))).toBe(md5(bytes));
    const told = JSON.parse(String(read('notifications.json'))).filter((entry: any) =>
      /^(network-is-down|file-successfully-sent)$/.test(entry['message-name']),
    );
    expect(told).toMatchObject([
      {
        'message-name': 'network-is-down',
        'message-information': { reason: expect.stringMatching(/unreachable|ENETUNREACH/i) },
      },
      { 'message-name': 'file-successfully-sent' },
    ]);
  },
);
