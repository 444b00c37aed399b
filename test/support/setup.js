// Runs before each spec file. Unit tests beside the code talk to no BM-SC, and are spared the loading.
/* global expect */
const { dirname, sep } = require('node:path');

if (expect.getState().testPath.startsWith(dirname(__dirname) + sep)) require('./annex-b-watch');
