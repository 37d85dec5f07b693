// Starts a `.wasm` file that `quintet build` wrote. The words after it are its arguments.

import fs from "node:fs";
import wasi from "node:wasi";

const [, , file, ...words] = process.argv;
const system = new wasi.WASI({ version: "preview1", args: [file, ...words], returnOnExit: true });
const compiled = new WebAssembly.Module(fs.readFileSync(file));
process.exit(system.start(new WebAssembly.Instance(compiled, { wasi_snapshot_preview1: system.wasiImport })));
