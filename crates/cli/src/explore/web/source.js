// Draws the source, with its errors and warnings in place.

import { data } from "#data";
import { byId, element, notice, prose } from "#dom";
import { setGutter } from "#rows";
import { lineAt, lineEnd, lineStarts, slice } from "#text";

/** @import { Message } from "#data" */

/**
 * @typedef {object} Piece A token or a gap, or the part of one that lies in one line and under the same messages.
 * @property {number} start
 * @property {number} end
 * @property {number} line
 * @property {boolean} isToken
 * @property {HTMLElement} element
 */

/** @type {Piece[]} */
export const pieces = [];

/** @type {HTMLElement[]} */
export const lines = [];

const MOST_HANG = 16;

const labels = data.messages.flatMap(({ severity, labels }) =>
  labels.map(({ span: [start, end] }, index) => ({ start, end, line: lineAt(start), kind: index ? "also" : severity })),
);

export function drawSource() {
  const { tokens, isCut } = data.source;
  const content = document.createDocumentFragment();
  let next = 0;
  lineStarts.forEach((lineStart, index) => {
    const [line, limit, text] = [index + 1, lineEnd(index + 1), element("span", "text")];
    const near = labels.filter((label) => label.line && label.line <= line && label.end >= lineStart);
    const edges = near.flatMap(({ start, end }) => [start, end]);
    // A label with no text of its own, as for a missing `;`, gets a wedge.
    const wedges = near.filter((label) => label.line === line && (label.start === label.end || label.start >= limit));

    for (let start = lineStart; ; ) {
      const wedge = wedges.find((label) => Math.min(label.start, limit) === start);
      if (wedge) text.append(element("span", `wedge under-${wedge.kind}`));
      if (start >= limit) break;
      while (next < tokens.length && tokens[next][1] <= start) next++;
      const [tokenStart, tokenEnd, , colour] = tokens[next] ?? [limit, limit];
      const isToken = tokenStart <= start;
      const end = Math.min(limit, isToken ? tokenEnd : tokenStart, ...edges.filter((edge) => edge > start));
      const piece = element("span", isToken ? colour : "", slice(start, end));
      for (const label of near) {
        if (label.start <= start && end <= label.end) piece.classList.add(`under-${label.kind}`);
      }
      pieces.push({ start, end, line, isToken, element: text.appendChild(piece) });
      start = end;
    }

    lines.push(content.appendChild(element("div", "line", text)));
    setGutter(lines[index], line);
    // A line that wraps goes on a little further in than it started.
    text.style.setProperty("--hang", `${Math.min(slice(lineStart, limit).search(/[^ ]|$/), MOST_HANG) + 2}ch`);
    content.append(...data.messages.filter(({ labels }) => lineAt(labels[0].span[0]) === line).map(inPlace));
  });
  if (isCut) content.append(notice("The source is too large to show whole, and is cut here."));
  byId("source").append(content);
}

/** @param {Message} message */
function inPlace({ severity, code, text, labels: [cause, ...others], notes, helps }) {
  /** @type {(heading: string, words: string) => HTMLElement} */
  const detail = (heading, words) => element("p", "", element("b", "", `${heading}: `), prose(words));
  return element(
    "div",
    `message is-${severity}`,
    element("p", "", element("strong", "", `${severity}[${code}]: `), prose(text)),
    cause.text && detail("here", cause.text),
    others.map(({ span, text }) => text && detail(lineAt(span[0]) ? `line ${lineAt(span[0])}` : "later", text)),
    notes.map((note) => detail("note", note)),
    helps.map((help) => detail("help", help)),
  );
}
