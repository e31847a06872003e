// Each file in this folder loads one large package at its first use. `require` keeps the API synchronous, and a literal
// name lets bundlers follow it. The build gives each a copy of its own, so adapting it affects nobody else.
export = (): unknown => require('xpath');
