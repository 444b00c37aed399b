// The time-shift window of a stream, on disk: a sender writes it, and the unicast role reads it.
// It is an entry of its own, so that the relay thread does not load the store.
export { Recorder, type Window } from './recorder';
export { readSecond, recordedSeconds } from './second';
