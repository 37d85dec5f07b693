// Runs a program's WebAssembly off the page's thread, with as much of WASI as quintet's programs import.

/** @typedef {{command: string, wasm: string, args: string[], input: string}} Request */
/** @typedef {{stream: number, text: string} | {status: number} | {failure: string}} Reply */

const MOST_OUTPUT_BYTES = 250_000;
const MOST_OUTPUT_LINES = 20_000;
const LINE_END = 10;
const CHARACTER_DEVICE = 2;

/** Thrown through the program to end it. */
class Ending {
  /** @param {Reply} reply */
  constructor(reply) {
    this.reply = reply;
  }
}

/** @param {Reply} reply */
const send = (reply) => postMessage(reply);

/**
 * @param {Request} request
 * @param {() => ArrayBuffer} memory
 */
function system({ args, input }, memory) {
  const encoder = new TextEncoder();
  const words = args.map((word) => encoder.encode(`${word}\0`));
  const decoders = [1, 2].map(() => new TextDecoder("utf-8", { ignoreBOM: true }));
  let [unread, bytesLeft, linesLeft] = [encoder.encode(input), MOST_OUTPUT_BYTES, MOST_OUTPUT_LINES];

  /** @type {(address: number, length: number) => Uint8Array} */
  const bytes = (address, length) => new Uint8Array(memory(), address >>> 0, length);
  /** @type {(address: number, value: number) => void} */
  const store = (address, value) => new DataView(memory()).setUint32(address >>> 0, value, true);
  /** The bytes of the first vector in a list. WASI lets a transfer stop short after any. */
  const vector = (/** @type {number} */ list) => {
    const view = new DataView(memory(), list >>> 0);
    return bytes(view.getUint32(0, true), view.getUint32(4, true));
  };

  /** @type {Record<string, (...args: number[]) => void>} Giving nothing is giving 0, which means success. */
  const calls = {
    fd_read(_stream, list, _count, answer) {
      const part = unread.subarray(0, vector(list).length);
      vector(list).set(part);
      unread = unread.subarray(part.length);
      store(answer, part.length);
    },
    fd_write(stream, list, _count, answer) {
      const whole = vector(list);
      send({ stream, text: decoders[stream - 1].decode(whole.subarray(0, bytesLeft), { stream: true }) });
      bytesLeft -= whole.length;
      linesLeft -= whole.filter((byte) => byte === LINE_END).length;
      if (bytesLeft < 0 || linesLeft <= 0) {
        throw new Ending({ failure: "Stopped: the output is longer than this page shows." });
      }
      store(answer, whole.length);
    },
    // As on a terminal, each line is written at once. So it is seen even if the program is stopped.
    fd_fdstat_get: (_stream, answer) => void bytes(answer, 24).fill(0).set([CHARACTER_DEVICE]),
    // No stream is ever busy, so nothing waits.
    poll_oneoff() {},
    args_sizes_get(count, size) {
      store(count, words.length);
      store(size, words.reduce((sum, word) => sum + word.length, 0));
    },
    args_get(list, text) {
      words.forEach((word, index) => {
        store(list + 4 * index, text);
        bytes(text, word.length).set(word);
        text += word.length;
      });
    },
    proc_exit(status) {
      throw new Ending({ status });
    },
  };
  return calls;
}

/** @param {MessageEvent<Request>} event */
onmessage = async ({ data: request }) => {
  try {
    const code = Uint8Array.from(atob(request.wasm), (character) => character.charCodeAt(0));
    /** @type {() => ArrayBuffer} */
    const memory = () => /** @type {WebAssembly.Memory} */ (instance.exports.memory).buffer;
    const { instance } = await WebAssembly.instantiate(code, { wasi_snapshot_preview1: system(request, memory) });
    /** @type {() => void} */ (instance.exports._start)();
    send({ status: 0 });
  } catch (error) {
    if (error instanceof Ending) send(error.reply);
    else if (/call stack|recursion/i.test(String(error))) {
      send({ failure: `Stopped by a stack overflow. A browser has far less stack than \`${request.command} run\`.` });
    } else send({ failure: `This browser could not run the program: ${error}` });
  }
};
