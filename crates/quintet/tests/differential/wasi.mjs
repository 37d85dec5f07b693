// Runs the WASI command that the first argument names, and passes it the others.
import fs from "node:fs";
import { WASI } from "node:wasi";

const args = process.argv.slice(2);
const host = new WASI({ version: "preview1", args, returnOnExit: true });
const command = new WebAssembly.Module(fs.readFileSync(args[0]));
process.exitCode = host.start(new WebAssembly.Instance(command, { wasi_snapshot_preview1: host.wasiImport }));
