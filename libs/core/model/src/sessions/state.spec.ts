import { advance, type SessionState } from './state';

const [IDLE, ANNOUNCED, ACTIVE, TERMINATED] = ['Idle', 'Announced', 'Active', 'Terminated'].map(
  (name) => `Session ${name}` as SessionState,
);
const times = { announceMs: 100, startMs: 200, stopMs: 300 };

it.each([
  ['waits for its announcement time', IDLE, true, 99, [], 100],
  ['is announced at that time', IDLE, true, 100, [ANNOUNCED], 200],
  ['starts on time', ANNOUNCED, true, 200, [ACTIVE], 300],
  ['passes through Announced when it is late', IDLE, true, 250, [ANNOUNCED, ACTIVE], 300],
  ['stays idle while incomplete', IDLE, false, 250, [], 300],
  ['is taken back when it becomes incomplete', ANNOUNCED, false, 150, [IDLE], 200],
  ['stays active whatever is removed', ACTIVE, false, 250, [], 300],
  ['ends at its stop time', ACTIVE, true, 300, [TERMINATED], null],
  ['ends without ever starting', IDLE, false, 300, [TERMINATED], null],
  ['never comes back', TERMINATED, true, 250, [], null],
])('a session %s', (_, state, complete, nowMs, entered, dueMs) => {
  expect(advance(state, times, complete, nowMs)).toEqual({ entered, dueMs });
});

it('needs no clock once a session with no end is active', () => {
  expect(advance(ANNOUNCED, { startMs: 1, stopMs: null }, true, 5)).toEqual({ entered: [ACTIVE], dueMs: null });
});
