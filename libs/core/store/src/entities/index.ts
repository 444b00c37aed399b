// Every entity, so that the data source can take them all.
export * from './access';
export * from './announcement';
export * from './objects';
export * from './media';
export * from './network';
export * from './nmbstf';
export * from './provisioning';
export * from './repair';
export * from './reports';
export * from './push-entries';
export * from './sources';
