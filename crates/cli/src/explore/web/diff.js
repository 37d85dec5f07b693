// Draws what a pass did to one function.

import { history } from "#data";
import { button, counted, element, notice } from "#dom";
import { refreshMarks } from "#pointing";
import { codeRow } from "#rows";
import { latest } from "#steps";

/** @import { Change, Row } from "#data" */

/** How many unchanged rows stand on each side of a change. */
const CONTEXT = 3;

/** @param {number | null} version */
const rowsOf = (version) => (version === null ? [] : history.versions[version].rows);

/**
 * How many rows some changes add, and how many they remove.
 * @param {Change[]} changes
 */
export function tally(changes) {
  let [added, removed] = [0, 0];
  for (const { before, after, kept } of changes) {
    const same = kept.reduce((sum, [, , length]) => sum + length, 0);
    added += rowsOf(after).length - same;
    removed += rowsOf(before).length - same;
  }
  const more = added > 0 && element("span", "more", `+${added}`);
  if (added + removed === 0) return element("span", "tally", changes.length > 0 && "reordered");
  return element("span", "tally", more, removed > 0 && element("span", "fewer", `−${removed}`));
}

/**
 * @param {Change} change
 * @param {boolean} isFirstStep Then there is nothing to compare with.
 */
export function drawChange(change, isFirstStep) {
  const [old, now, { name, isCut }] = [rowsOf(change.before), rowsOf(change.after), latest(change)];
  const fate = change.after === null ? "no longer called" : change.before === null && !isFirstStep && "new";
  const title = element("h4", "", element("code", "", name), fate && element("span", "badge", fate), tally([change]));
  let body;
  if (isFirstStep) body = unchanged(now);
  else if (change.after === null) body = [fold(counted(old.length, "removed line"), () => changed(old, []))];
  else body = compare(change.order.map((index) => old[index]), now, change.kept);
  return element("section", "change", title, body, isCut && notice("The rest is cut."));
}

/**
 * @param {Row[]} old
 * @param {Row[]} now
 * @param {Change["kept"]} kept
 */
function compare(old, now, kept) {
  const parts = [];
  let [oldEnd, end] = [0, 0];
  for (const [oldStart, start, length] of [...kept, [old.length, now.length, 0]]) {
    parts.push(changed(old.slice(oldEnd, oldStart), now.slice(end, start)));
    [oldEnd, end] = [oldStart + length, start + length];
    const from = start + (start === 0 && oldStart === 0 ? 1 : CONTEXT);
    const to = end - (end === now.length && oldEnd === old.length ? 0 : CONTEXT);
    if (to - from > CONTEXT) {
      const hidden = fold(counted(to - from, "unchanged line"), () => unchanged(now.slice(from, to)));
      parts.push(unchanged(now.slice(start, from)), [hidden], unchanged(now.slice(to, end)));
    } else parts.push(unchanged(now.slice(start, end)));
  }
  return parts.flat();
}

/** @param {Row[]} rows */
function unchanged(rows) {
  return rows.map((row) => codeRow(row, "ssa"));
}

/**
 * Rows that gave way to others. Two that start with the same word count as versions of one line.
 * @param {Row[]} removed
 * @param {Row[]} added
 */
function changed(removed, added) {
  const firstWord = (/** @type {string} */ text) => text.trim().split(/[ (:]/, 1)[0];
  /** @type {(rows: Row[], others: Row[], kind: string) => HTMLElement[]} */
  const draw = (rows, others, kind) => {
    /** @type {Map<string, string[]>} */
    const rivals = new Map();
    for (const [text] of others) rivals.set(firstWord(text), [...(rivals.get(firstWord(text)) ?? []), text]);
    return rows.map((row) => {
      const made = codeRow(row, "ssa", rivals.get(firstWord(row[0]))?.shift());
      made.classList.add(kind);
      return made;
    });
  };
  return [...draw(removed, added, "removed"), ...draw(added, removed, "added")];
}

/**
 * A button that turns into rows.
 * @param {string} label
 * @param {() => HTMLElement[]} rows
 */
export function fold(label, rows) {
  const unfold = () => {
    /** @type {HTMLElement | null} */ (made.closest(".scroll"))?.focus({ preventScroll: true });
    made.replaceWith(...rows());
    refreshMarks();
  };
  const made = button(`Show ${label}`, unfold, { class: "fold" });
  return made;
}
