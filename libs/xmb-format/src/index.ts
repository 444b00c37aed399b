// The JSON of xMB-C (TS 29.116), and its mapping to and from the session model. Pure.
export * from './root';
