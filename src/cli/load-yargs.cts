export = (): typeof import('yargs') => require('yargs').default;
