// Pointing at the source marks what it became, and pointing at a row marks where it came from.
//
// The mouse points while it hovers. A click, a tap or an arrow key pins a place, which stays marked from view to view,
// and scrolls the other pane to it.

import { byId, counted } from "#dom";
import { originsOf } from "#rows";
import { lines, pieces } from "#source";

/** @import { Span } from "#data" */

/**
 * @typedef {object} Place
 * @property {number} line In the source, or 0 for none.
 * @property {Span} [span] A part of the source that starts on that line.
 * @property {Element} [row] The row that was pointed at, if it was one.
 */

const [source, stage, status] = [byId("source"), byId("stage"), byId("status")];
const HINT = "Point at the source to see what it became, or at a stage to see where it came from.";
const ROWS_IN_PAGE = 20;

/** @type {Place | undefined} */
let pinned;
/** How often in a row the pinned place has been pinned again. */
let visits = 0;
/** @type {Element[]} */
let marked = [];

/** The row that the keys act on. */
export function currentRow() {
  return pinned?.row?.isConnected ? pinned.row : undefined;
}

/** To be called when the rows of the view have changed. */
export function refreshMarks() {
  const used = new Set(visibleRows().flatMap((row) => originsOf(row).map(({ line }) => line)));
  lines.forEach((line, index) => line.classList.toggle("is-used", used.has(index + 1)));
  return mark(pinned);
}

/** The same for a new view, which is scrolled to what is pinned. */
export function revealMarks() {
  reveal(refreshMarks()[0]);
}

/** @param {Element} row */
export function pinRow(row) {
  pinned = placeOfRow(row);
  mark(pinned);
  row.scrollIntoView({ block: "nearest" });
  reveal(source.querySelector(".exact") ?? lines[pinned.line - 1]);
}

/**
 * Pinning the same place again goes on to the next row that it became.
 * @param {Place} place
 */
export function pinSource(place) {
  const isAgain = !pinned?.row && pinned?.line === place.line && pinned.span?.[0] === place.span?.[0];
  visits = isAgain ? visits + 1 : 0;
  pinned = place;
  const rows = mark(place);
  reveal(rows[visits % rows.length]);
  (source.querySelector(".exact") ?? lines[place.line - 1])?.scrollIntoView({ block: "nearest" });
}

export function startPointing() {
  for (const pane of [source, stage]) {
    pane.addEventListener("mouseover", (event) => mark(placeAt(event.target) ?? pinned));
    pane.addEventListener("mouseleave", () => mark(pinned));
    pane.addEventListener("click", (event) => {
      const place = placeAt(event.target);
      if (place?.row) pinRow(place.row);
      else if (place) pinSource(place);
    });
    pane.addEventListener("keydown", (event) => {
      const isPlain = !event.altKey && !event.ctrlKey && !event.metaKey && !event.defaultPrevented;
      if (!isPlain || !(event.target instanceof Element) || !event.target.matches(".scroll")) return;
      if (event.key === "Escape") mark((pinned = undefined));
      else if (pane === source ? moveInSource(event.key) : moveInStage(event.key)) event.preventDefault();
    });
  }
}

function visibleRows() {
  return [...stage.querySelectorAll(".row:not([hidden])")];
}

/**
 * @param {EventTarget | null} target
 * @returns {Place | undefined}
 */
function placeAt(target) {
  const holder = target instanceof Element ? target.closest(".row, .line") : null;
  if (!(holder instanceof HTMLElement)) return undefined;
  if (holder.matches(".row")) return placeOfRow(holder);
  const piece = pieces.find((piece) => piece.element === target && piece.isToken);
  return { line: Number(holder.dataset.line), span: piece && [piece.start, piece.end] };
}

/**
 * @param {Element} row
 * @returns {Place}
 */
function placeOfRow(row) {
  return { row, ...(originsOf(row)[0] ?? { line: 0 }) };
}

/**
 * Marks a place in both panes, and gives its rows: first those of the span, then the others of the line.
 * @param {Place | undefined} place
 */
function mark(place) {
  for (const old of marked) old.classList.remove("near", "exact", "current");
  marked = [];
  status.textContent = HINT;
  if (!place) return [];

  const rows = visibleRows();
  const row = place.row?.isConnected ? place.row : undefined;
  const near = rows.filter((row) => originsOf(row).some(({ line }) => line === place.line));
  const span = place.span && smallestAround(place.span, near.length > 0 ? near : rows);
  const exact = rows.filter((row) => originsOf(row).some((it) => it.span[0] === span?.[0] && it.span[1] === span[1]));
  const spans = row ? originsOf(row).map(({ span }) => span) : place.span ? [place.span] : [];
  const within = pieces.filter(({ start, end }) => spans.some((span) => span[0] <= start && end <= span[1]));

  addMarks("near", [...near, lines[place.line - 1]]);
  addMarks("exact", [...exact, ...within.map((piece) => piece.element)]);
  addMarks("current", [row]);
  const found = [...new Set([...exact, ...near])];
  status.textContent = describe(place.line, row, found.length) ?? HINT;
  return found;
}

/**
 * @param {number} line
 * @param {Element | undefined} row
 * @param {number} count
 */
function describe(line, row, count) {
  const text = row?.textContent?.trim().slice(0, 80);
  if (row) return line ? `From line ${line}: ${text}` : `From no one place in the source shown: ${text}`;
  if (!line) return undefined;
  if (count === 0) return `Nothing in this view comes from line ${line}.`;
  return `Line ${line} became ${counted(count, "line")} here. Click again, or press Enter, for the next.`;
}

/**
 * The smallest span of these rows that holds a span.
 * @param {Span} inner
 * @param {Element[]} rows
 */
function smallestAround([start, end], rows) {
  /** @type {Span | undefined} */
  let best;
  for (const { span } of rows.flatMap(originsOf)) {
    if (span[0] <= start && end <= span[1] && (!best || span[1] - span[0] < best[1] - best[0])) best = span;
  }
  return best;
}

/**
 * @param {string} name
 * @param {(Element | undefined)[]} targets
 */
function addMarks(name, targets) {
  for (const target of targets) {
    target?.classList.add(name);
    if (target) marked.push(target);
  }
}

/**
 * Scrolls something to the middle of its pane, unless it can be seen.
 * @param {Element | undefined} target
 */
function reveal(target) {
  const frame = target?.closest(".scroll")?.getBoundingClientRect();
  if (!target || !frame) return;
  const { top, bottom } = target.getBoundingClientRect();
  target.scrollIntoView({ block: top < frame.top || bottom > frame.bottom ? "center" : "nearest" });
}

/**
 * Where a key leads in a list, if it is one that moves up or down.
 * @param {string} key
 * @param {number} index -1 before the first move.
 * @param {number} count
 */
function moveInList(key, index, count) {
  /** @type {Record<string, number | undefined>} */
  const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -ROWS_IN_PAGE, PageDown: ROWS_IN_PAGE, Home: -count, End: count };
  const step = steps[key];
  return step ? Math.max(0, Math.min(count - 1, index + step)) : undefined;
}

/** @param {string} key */
function moveInStage(key) {
  const rows = visibleRows();
  const from = currentRow() ?? stage.querySelector(".exact") ?? stage.querySelector(".near");
  const index = moveInList(key, from ? rows.indexOf(from) : -1, rows.length);
  if (index !== undefined) pinRow(rows[index]);
  return index !== undefined;
}

/** @param {string} key */
function moveInSource(key) {
  const line = pinned?.line ?? 0;
  const offset = pinned?.span?.[0] ?? (pieces.find((piece) => piece.line >= line)?.start ?? Infinity) - 0.5;
  const index = moveInList(key, line - 1, lines.length);
  if (index !== undefined) pinSource({ line: index + 1 });
  else if (key === "Enter" && line) pinSource({ line, span: pinned?.span });
  else if (key === "ArrowLeft" || key === "ArrowRight") {
    const tokens = pieces.filter((piece) => piece.isToken);
    const [before, after] = [tokens.findLast((it) => it.start < offset), tokens.find((it) => it.start > offset)];
    const to = key === "ArrowLeft" ? before : after;
    if (to) pinSource({ line: to.line, span: [to.start, to.end] });
  } else return false;
  return true;
}
