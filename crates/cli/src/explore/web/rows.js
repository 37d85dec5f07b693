// A row is a line of any view that can be pointed at.

import { element } from "#dom";
import { words } from "#highlight";
import { lineAt } from "#text";

/** @import { Row, Span, StageName } from "#data" */
/** @import { Child } from "#dom" */
/** @import { Word } from "#highlight" */

/** How many colours the gutters take turns with. */
const BANDS = 6;

/** @type {WeakMap<Element, {span: Span, line: number}[]>} */
const origins = new WeakMap();

/**
 * The places in the source that a row came from.
 * @param {Element} row
 */
export function originsOf(row) {
  return origins.get(row) ?? [];
}

/**
 * Shows a line's number and colour in the gutter of a row, or of that line itself.
 * @param {HTMLElement} target
 * @param {number} line
 */
export function setGutter(target, line) {
  Object.assign(target.dataset, { line, band: line % BANDS });
}

/**
 * @param {Span[]} spans
 * @param {(Child | Child[])[]} content
 */
export function row(spans, ...content) {
  const made = element("div", "row", element("span", "text", ...content));
  const places = spans.map((span) => ({ span, line: lineAt(span[0]) })).filter(({ line }) => line > 0);
  if (places.length > 0) {
    origins.set(made, places);
    setGutter(made, places[0].line);
  }
  return made;
}

/**
 * A highlighted row.
 * @param {Row} line
 * @param {StageName} stage
 * @param {string} [rival] Another version of the line. What differs from it stands out.
 */
export function codeRow([text, ...spans], stage, rival) {
  const own = words(text, stage);
  if (rival === undefined) return row(spans, paint(own));

  const other = words(rival, stage);
  const most = Math.min(own.length, other.length);
  let [head, tail] = [0, 0];
  while (head < most && own[head][1] === other[head][1]) head++;
  while (head + tail < most && own.at(-1 - tail)?.[1] === other.at(-1 - tail)?.[1]) tail++;
  const end = own.length - tail;
  const differing = head < end && element("mark", "", paint(own.slice(head, end)));
  return row(spans, paint(own.slice(0, head)), differing, paint(own.slice(end)));
}

/** @param {Word[]} list */
function paint(list) {
  /** @type {Child[]} */
  const painted = [];
  for (const [colour, text] of list) {
    const last = painted.at(-1);
    if (colour) painted.push(element("span", colour, text));
    else if (typeof last === "string") painted[painted.length - 1] = last + text;
    else painted.push(text);
  }
  return painted;
}
