#!/usr/bin/env node
require('./load.js').load().main(process.argv.slice(2));
// All output is written by now. Ending here spares the wait for the compiler's and the collector's threads.
process.exit();
