// Runs the program in a worker, so that the page stays alive and can stop it.

import { data } from "#data";
import { button, byId, element, notice, printable, prose, toolbar } from "#dom";
import { pinSource } from "#pointing";
import { lineStarts, offsetAt } from "#text";

/** @import { Reply, Request } from "#worker" */

const RUN_TIME_ERROR = 70;

/** @type {HTMLElement[] | undefined} Made once, so that a run and its fields outlast a look at another view. */
let view;

export function runView() {
  if (data.hasImports) {
    return [notice("This program has imports, which the page cannot supply. Build it with `--target wasm` or `c`.")];
  }
  if (!data.run) {
    return [notice("This program has nowhere to start, so it cannot be run. Name a function with `--entry`.")];
  }
  return (view ??= makeView(data.run));
}

/** @param {{parameters: string[], wasm: string}} program */
function makeView({ parameters, wasm }) {
  const plain = { spellcheck: "false", autocapitalize: "off", autocomplete: "off" };
  const args = element("input", { id: "arguments", placeholder: printable(parameters.join(" ")), ...plain });
  if (parameters.length === 0) Object.assign(args, { disabled: true, placeholder: "This program takes none." });
  const input = element("textarea", { id: "input", rows: "3", ...plain });
  const output = element("pre", { id: "output", tabindex: "0", role: "group", "aria-label": "Output" });
  const outcome = element("span", { id: "outcome", role: "status" });
  const run = element("button", { id: "run", class: "primary" }, "Run");
  const stop = button("Stop", () => finish("Stopped."), { id: "stop", disabled: "" });
  const script = URL.createObjectURL(new Blob([byId("worker").textContent ?? ""], { type: "text/javascript" }));

  /** @type {Worker | undefined} */
  let worker;
  let [unshown, errors] = ["", ""];

  function showOutput() {
    const isAtEnd = output.scrollTop + output.clientHeight >= output.scrollHeight - 4;
    if (unshown) output.append(printable(unshown));
    unshown = "";
    if (isAtEnd) output.scrollTop = output.scrollHeight;
  }

  /** @param {string} sentence */
  function finish(sentence) {
    if (worker) worker.onmessage = null;
    worker?.terminate();
    showOutput();
    if (errors) output.append(element("span", "errors", errors));
    output.scrollTop = output.scrollHeight;
    outcome.replaceChildren(element("span", "", prose(sentence)));
    if (document.activeElement === stop) run.focus();
    stop.disabled = true;
  }

  function start() {
    finish("Running…");
    output.replaceChildren();
    errors = "";
    stop.disabled = false;
    const started = performance.now();
    worker = new Worker(script);
    worker.onerror = () => finish("This browser could not start the program.");
    worker.onmessage = (/** @type {MessageEvent<Reply>} */ { data: reply }) => {
      if ("failure" in reply) finish(reply.failure);
      else if ("status" in reply) {
        finish(`Ended with status ${reply.status} after ${Math.round(performance.now() - started)} ms.`);
        if (reply.status === RUN_TIME_ERROR) pointAtError(errors);
      } else if (reply.stream === 2) errors += reply.text;
      else {
        if (!unshown) requestAnimationFrame(showOutput);
        unshown += reply.text;
      }
    };
    const words = args.value.match(/\S+/g) ?? [];
    /** @type {Request} */
    const request = { command: data.command, wasm, args: [data.file, ...words], input: input.value };
    worker.postMessage(request);
  }

  const fields = [element("label", "", "Arguments", args), element("label", "", "Input", input)];
  const form = element("form", "run", fields, element("div", "actions", run, stop, outcome), output);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    start();
  });
  input.addEventListener("keydown", (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && start());
  return [toolbar("The program as WebAssembly, run here in your browser."), form];
}

/**
 * Points at the place of a run-time error, unless that is in another file.
 * @param {string} errors
 */
function pointAtError(errors) {
  if (!errors.startsWith(data.shownFile)) return;
  const [, line, column] = errors.slice(data.shownFile.length).match(/^:(\d+):(\d+): error: /)?.map(Number) ?? [];
  if (!line || line > lineStarts.length) return;
  const offset = offsetAt(line, column);
  const token = data.source.tokens.find(([start]) => start === offset);
  pinSource({ line, span: token && [token[0], token[1]] });
}
