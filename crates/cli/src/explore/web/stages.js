// The views that are plain lists: the messages, the tokens, and each stage that the compiler prints.

import { data } from "#data";
import { byId, counted, element, notice, scroller, toolbar } from "#dom";
import { codeRow, row } from "#rows";
import { slice } from "#text";

/** @import { Listing, StageName } from "#data" */

const MOST_TOKENS = 8000;
const LONGEST_TOKEN = 400;

/** @type {Record<StageName, string>} */
const ABOUT = {
  core: "The small typed language into which all the front ends translate.",
  ssa: "What the back ends get: blocks of instructions, in which each value is assigned once.",
  clif: "What Cranelift is given, to choose instructions and registers.",
  asm: "Machine code for the computer that wrote this page.",
  c: `The functions that \`${data.command} build --target c\` writes.`,
};

export const runtimeSwitch = /** @type {HTMLInputElement} */ (byId("runtime"));

/**
 * The runtime's functions are hidden unless they are asked for.
 * @param {Listing} listing
 */
export function isShown(listing) {
  return runtimeSwitch.checked || !listing.isRuntime;
}

/** @param {StageName} name */
export function stageView(name) {
  const { listings = [], isCut = false } = data.stages[name] ?? {};
  const shown = listings.filter(isShown);
  const hidden = listings.length - shown.length;
  const sections = shown.map(({ rows, isCut }) =>
    element("div", "listing", rows.map((line) => codeRow(line, name)), isCut && notice("The rest is cut.")),
  );
  const command = `${data.command} emit ${name}`;
  const cut = isCut && notice(`This stage is too large to show whole. \`${command}\` prints all of it.`);
  const more = hidden > 0 && element("p", "aside", `Tick “Runtime” to see ${counted(hidden, "more function")}.`);
  return [toolbar(ABOUT[name]), scroller("The stage's lines", cut, sections, more)];
}

export function tokensView() {
  const { tokens, isCut } = data.source;
  const rows = tokens.slice(0, MOST_TOKENS).map(([start, end, kind, colour]) => {
    const whole = slice(start, end).replaceAll("\n", "\\n");
    const text = whole.length > LONGEST_TOKEN ? `${whole.slice(0, LONGEST_TOKEN)}…` : whole;
    return row([[start, end]], element("span", "kind", kind.padEnd(13)), element("span", colour, text));
  });
  const isWhole = !isCut && tokens.length <= MOST_TOKENS;
  const command = `${data.command} emit tokens`;
  const cut = !isWhole && notice(`There are too many tokens to show. \`${command}\` prints all of them.`);
  return [toolbar("The words and signs into which the lexer cuts the source."), scroller("Tokens", cut, rows)];
}

export function messagesView() {
  const rows = data.messages.map(({ severity, labels, rendered }) => {
    const [heading, ...rest] = rendered.split("\n");
    const made = row([labels[0].span], element("strong", "", heading), `\n${rest.join("\n")}`);
    made.classList.add("report", `is-${severity}`);
    return made;
  });
  const about = data.history ? "It compiles, with warnings." : "The program has errors, and was not compiled.";
  return [toolbar(about), scroller("Messages", rows)];
}
