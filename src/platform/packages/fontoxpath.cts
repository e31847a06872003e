export = (): typeof import('fontoxpath') => require('fontoxpath');
