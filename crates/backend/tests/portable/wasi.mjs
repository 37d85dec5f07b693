// Runs the WASI command that the first argument names. A second names a script whose default export makes the imports,
// given a function for the last byte of a string.
import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { WASI } from "node:wasi";

const [file, script] = process.argv.slice(2);
const memory = () => /** @type {WebAssembly.Memory} */ (instance.exports.memory).buffer;
/** @type {(address: number, length: number) => number | undefined} */
const last = (address, length) => new Uint8Array(memory(), address >>> 0, length).at(-1);
const env = script && (await import(pathToFileURL(script).href)).default(last);
const host = new WASI({ version: "preview1", args: [file], returnOnExit: true });
const command = new WebAssembly.Module(fs.readFileSync(file));
const instance = new WebAssembly.Instance(command, { wasi_snapshot_preview1: host.wasiImport, env });
process.exitCode = host.start(instance);
