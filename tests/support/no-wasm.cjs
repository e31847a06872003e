// Forbids compiling WebAssembly, as a page's content policy does.
WebAssembly.Module = class {
  constructor() {
    throw new WebAssembly.CompileError('WebAssembly is forbidden here');
  }
};
