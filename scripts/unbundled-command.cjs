// Preloaded by coverage.js: makes bin/xupdiff.js run the command from dist/modules, and not from its bundle.
require('../bin/load.js').load = () => require('../dist/modules/cli/main.js');
