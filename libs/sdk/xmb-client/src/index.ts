// A typed client for content providers.
export type * from './public';
export { Connection, XmbError } from './connection';
export { connectToLab, labFilePath, readLabFile } from './lab-file';
export { pushUrlOf, type Update } from './resources';
export { STRICT, XmbClient } from './xmb-client';
