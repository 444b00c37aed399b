// `bmsc-emulator/testing`: a BM-SC for a test, in any test runner.
/// <reference types="node" preserve="true" />
export { eventually, type WaitOptions } from './eventually';
export type { Lab, SessionOptions } from './lab';
export type { LabSettings } from './lab-server';
export type { NotificationWaitOptions } from './notifications';
export type { Bearer, FileWaitOptions, ReceivedFile, Receiver, ReceiverOptions } from './receiver';
export type { LabSession } from './session';
export { type LabOptions, startLab } from './start-lab';
