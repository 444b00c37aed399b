import fc from 'fast-check';
import { FDT_PACKETS, ModelSession, PACKET_MS } from '../../../../../test/support/scheduling';
import type { DeliveryObject } from '../objects/object';

const RUNS = { seed: 17, numRuns: 150 };
/** The packets that are built, and a report's delay. */
const UNAVOIDABLE_MS = 400 + 50;
const RESUMING_MS = FDT_PACKETS * PACKET_MS;

const ticks = (max: number) => fc.integer({ min: 0, max }).map((count) => count * PACKET_MS);
const airTimes = fc.oneof(ticks(5), ticks(100), ticks(1500));
const pauses = fc.oneof(ticks(3), ticks(300));

/** Whether a channel that sent nothing else could meet them all: up to each target, the work fits the time. */
function canBeMet(session: ModelSession, objects: DeliveryObject[], fromMs: number): boolean {
  const demandMs = (untilMs: number) =>
    objects.reduce((sum, one) => sum + (one.targetMs! <= untilMs ? session.unbuiltMs(one) + RESUMING_MS : 0), 0);
  return objects.every(
    ({ targetMs }) => targetMs! < fromMs || session.nowMs + UNAVOIDABLE_MS + demandMs(targetMs!) <= targetMs!,
  );
}

function drain(session: ModelSession): void {
  session.lockedUntilMs = 0;
  do session.run(1000);
  while (session.scheduler.rounds.length > 0);
}

it('misses no deadline that could be met when its file came, and tells at once of those that could not', () => {
  const files = fc.array(fc.record({ afterMs: pauses, airMs: airTimes, inMs: fc.option(ticks(2500), { freq: 4 }) }), {
    maxLength: 25,
    size: 'max',
  });
  const seen = { possible: 0, hopeless: 0, interruptions: 0 };
  fc.assert(
    fc.property(files, (arrivals) => {
      const session = new ModelSession();
      const possible: DeliveryObject[] = [];
      const hopeless: DeliveryObject[] = [];
      for (const [index, { afterMs, airMs, inMs }] of arrivals.entries()) {
        session.run(afterMs);
        const [name, targetMs] = [String(index), session.nowMs + (inMs ?? 0)];
        const open = possible.filter(({ id }) => session.stored.get(id)!.status !== 'sent');
        const wanted = { id: 0, targetMs, content: { size: airMs * 100 } } as DeliveryObject;
        if (inMs !== null && inMs < airMs) hopeless.push(session.add(name, airMs, { targetMs }));
        else if (inMs !== null && canBeMet(session, [...open, wanted], targetMs))
          possible.push(session.add(name, airMs, { targetMs }));
        else session.add(name, airMs);
      }
      drain(session);

      const late = session.told('file-successfully-sent').filter(({ facts }) => facts.lateMs);
      expect(late.map(({ facts }) => facts.fileUrl).sort()).toEqual(hopeless.map(({ url }) => url).sort());
      const foreseen = session.told('file-will-be-late').map(({ facts, atMs }) => [facts.fileUrl, atMs]);
      expect(foreseen.sort()).toEqual(hopeless.map(({ url, modifiedMs }) => [url, modifiedMs! + PACKET_MS]).sort());
      expect(session.told('file-download-started')).toHaveLength(arrivals.length);
      expect(session.sent).toHaveLength(arrivals.length);
      seen.possible += possible.length;
      seen.hopeless += hopeless.length;
      seen.interruptions += session.interruptions;
    }),
    RUNS,
  );
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(100);
});

it('sends the last version of every file, in order and under TOIs of their own, whatever happens meanwhile', () => {
  const name = fc.constantFrom(...'abcdef');
  const step = fc.oneof(
    { weight: 6, arbitrary: fc.record({ put: name, airMs: airTimes, inMs: fc.option(ticks(800), { freq: 2 }) }) },
    { weight: 4, arbitrary: fc.record({ runMs: pauses }) },
    { weight: 1, arbitrary: fc.record({ lockMs: ticks(500) }) },
    { weight: 1, arbitrary: fc.record({ remove: name }) },
    { weight: 1, arbitrary: fc.record({ reopen: fc.constant(true) }) },
  );
  const configs = fc.constantFrom({}, { maxDelayMs: 3000 });
  fc.assert(
    fc.property(configs, fc.array(step, { maxLength: 40, size: 'max' }), (config, steps) => {
      const session = new ModelSession(config);
      for (const one of steps) {
        if ('put' in one) {
          const targetMs = one.inMs === null ? null : session.nowMs + one.inMs;
          if (session.find(one.put)) session.replace(one.put, one.airMs, targetMs);
          else session.add(one.put, one.airMs, { targetMs });
        } else if ('runMs' in one) session.run(one.runMs);
        else if ('lockMs' in one) session.lockedUntilMs = session.nowMs + one.lockMs;
        else if ('reopen' in one) session.closeChannel();
        else if (session.find(one.remove)) session.remove(one.remove);
      }
      drain(session);

      const sent = session.sent.map(({ round }) => round.object);
      for (const { id, version, status } of session.stored.values()) {
        const versions = sent.filter((object) => object.id === id).map((object) => object.version);
        expect([status, versions.at(-1)]).toEqual(['sent', version]);
        expect(versions).toEqual([...new Set(versions)].sort((a, b) => a - b));
      }
      expect(new Set(sent.map(({ toi }) => toi)).size).toBe(sent.length);
    }),
    RUNS,
  );
});

it('starves no file while others change without end', () => {
  const files = fc.array(fc.record({ airMs: ticks(150), everyMs: ticks(100) }), { minLength: 2, maxLength: 6 });
  fc.assert(
    fc.property(files, (changing) => {
      const session = new ModelSession();
      changing.forEach(({ airMs }, index) => session.add(String(index), airMs));
      // Each may have a version in the channel, beside the one that waits.
      const cycleMs = 2 * changing.reduce((sum, { airMs }) => sum + airMs + RESUMING_MS, 0) + 3000;
      for (let elapsedMs = 0; elapsedMs < 2 * cycleMs; elapsedMs += 50) {
        session.run(50);
        changing.forEach(({ airMs, everyMs }, index) => {
          if (elapsedMs % (everyMs + 50) < 50) session.replace(String(index), airMs);
        });
      }
      const lately = session.sent.filter(({ atMs }) => atMs > session.nowMs - cycleMs);
      expect(new Set(lately.map(({ round }) => round.object.name)).size).toBe(changing.length);
    }),
    { ...RUNS, numRuns: 40 },
  );
});
