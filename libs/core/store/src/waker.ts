// How the store wakes the workers once a change has committed. The queues behind it are not its concern.

/** A job on one of these queues wakes one worker. */
export type Topic = 'clock' | 'notify' | 'ingest' | 'transcode' | 'announce' | 'sweep';

export interface Waker {
  wake(topic: Topic): void;
  /** Tells the senders that a session or its files changed. */
  air(sessionId: number): void;
  close(): Promise<void>;
}
