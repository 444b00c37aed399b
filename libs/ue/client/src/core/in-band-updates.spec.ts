// What the directory makes of in-band fragments, and of capabilities that it does not know.
import { readBundle, writeBundle, writeEmbeddingEnvelope, writeServiceFragments } from '@bmsc/announcement';
import { Directory } from './directory';

const SDP = 'v=0\r\ns=a\r\nt=0 0\r\na=flute-tsi:1\r\nm=application 4000 FLUTE/UDP 0\r\nc=IN IP4 232.0.0.1/1\r\n';

function fragmentsOf(serviceId: string, stopSeconds: number, version: number, requiredCapabilities = [23]) {
  const sessions = [{ id: 1, sdp: SDP, startSeconds: 1, stopSeconds }];
  const locationPrefix = `http://bmsc.example/${serviceId}/`;
  return writeServiceFragments({ serviceId, locationPrefix, requiredCapabilities, sessions }).map((fragment) => ({
    ...fragment,
    ...{ version, validFromSeconds: 0, validUntilSeconds: null },
  }));
}

function setUp() {
  const directory = new Directory();
  return {
    directory,
    announce: (stopSeconds: number, version: number) => {
      const fragments = [...fragmentsOf('a', stopSeconds, version), ...fragmentsOf('b', 100, 1)];
      directory.put('channel', 'bundle', writeBundle(fragments).body, 10);
    },
    /** The fragments of `serviceId`, in a session of the service `a`. */
    inBand: (serviceId: string, stopSeconds: number, version: number, capabilities?: number[]) => {
      for (const fragment of fragmentsOf(serviceId, stopSeconds, version, capabilities)) {
        const envelope = writeEmbeddingEnvelope({ ...fragment, embedded: String(fragment.body) });
        directory.update('a', readBundle(Buffer.from(envelope)).fragments, 10);
      }
    },
    stopOf: (serviceId: string) => directory.services.get(serviceId)?.schedule?.sessions[0].stopSeconds,
  };
}

it('takes the schedule of the highest version, whether it comes in band or on the channel', () => {
  const { announce, inBand, stopOf } = setUp();
  const steps: [() => void, number][] = [
    [() => announce(300, 3), 300],
    [() => inBand('a', 200, 2), 300],
    [() => inBand('a', 500, 5), 500],
    [() => announce(400, 4), 500],
    [() => announce(600, 6), 600],
    [() => inBand('a', 700, 7), 700],
    // A BM-SC that has begun anew.
    [() => announce(100, 1), 100],
  ];
  expect(steps.map(([step]) => (step(), stopOf('a')))).toEqual(steps.map(([, stop]) => stop));
});

it("lets a session change neither a USD nor another service's fragments", () => {
  const { directory, announce, inBand, stopOf } = setUp();
  announce(100, 1);
  inBand('b', 200, 2);
  inBand('a', 200, 2, [22]);
  expect([stopOf('a'), stopOf('b'), directory.services.get('a')?.requiredCapabilities]).toEqual([200, 100, [23]]);
});

it('passes over a service that requires a capability that it does not know', () => {
  const directory = new Directory();
  const fragments = [...fragmentsOf('a', 100, 1, [23, 29]), ...fragmentsOf('b', 100, 1, [19, 23, 28])];
  directory.put('channel', 'bundle', writeBundle(fragments).body, 10);
  expect([...directory.services.keys()]).toEqual(['b']);
});
