// The test kit, and the parts of it on which our own tests, the benchmarks and the demo build.
export * from './public';
export { asVariables, cleanEnv, LabServer } from './lab-server';
export { claimPorts } from './ports';
export { BMSC, type ProgramResult, type RunningProgram, spawnProgram } from './program';
export { nowSeconds, ServedLab } from './served-lab';
export { ThrowAwayFolder } from './throw-away-folder';
