// The source's text and lines, by the offsets that spans hold.

import { data } from "#data";

const bytes = new TextEncoder().encode(data.source.text);
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** How much of the source the page has. */
export const length = bytes.length;

/** Where each line starts. A last line end starts none. */
export const lineStarts = [0];
for (let offset = 1; offset < length; offset++) {
  if (bytes[offset - 1] === 10) lineStarts.push(offset);
}

/**
 * @param {number} start
 * @param {number} end
 */
export function slice(start, end) {
  return decoder.decode(bytes.subarray(start, end));
}

/**
 * The line that holds an offset, counted from 1; or 0 if the source was cut before it.
 * @param {number} offset
 */
export function lineAt(offset) {
  if (offset >= length && data.source.isCut) return 0;
  let [low, high] = [1, lineStarts.length];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (lineStarts[middle - 1] <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * Where a line's text ends.
 * @param {number} line
 */
export function lineEnd(line) {
  const next = lineStarts[line] ?? length;
  return bytes[next - 1] === 10 ? next - 1 : next;
}

/**
 * The offset of a place as messages give it: both from 1, the column in characters.
 * @param {number} line
 * @param {number} column
 */
export function offsetAt(line, column) {
  const start = lineStarts[line - 1];
  const before = [...slice(start, lineEnd(line))].slice(0, column - 1).join("");
  return start + new TextEncoder().encode(before).length;
}
