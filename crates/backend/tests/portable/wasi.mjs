// Runs the WASI command that the first argument names.
import fs from "node:fs";
import { WASI } from "node:wasi";

const host = new WASI({ version: "preview1", args: process.argv.slice(2), returnOnExit: true });
const command = new WebAssembly.Module(fs.readFileSync(process.argv[2]));
process.exitCode = host.start(new WebAssembly.Instance(command, { wasi_snapshot_preview1: host.wasiImport }));
