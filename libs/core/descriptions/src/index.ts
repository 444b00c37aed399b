// What several roles derive from a stored session: its SDP, its FDT entries, its procedures and its URLs.
export * from './consumption-reporting';
export * from './files/file-list';
export * from './files/location-on-air';
export * from './files/on-air';
export * from './files/presentation';
export * from './files/procedures';
export * from './packets/compression';
export * from './packets/plan';
export * from './packets/source-sdp';
