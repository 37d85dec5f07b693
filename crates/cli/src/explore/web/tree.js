// The syntax tree, which folds. Its rows are a flat list, since a tree may be deeper than a browser lets elements nest.

import { data } from "#data";
import { button, element, notice, scroller, setAttributes, toolbar } from "#dom";
import { currentRow, pinRow, refreshMarks } from "#pointing";
import { row } from "#rows";

/** Deeper nodes get their depth as a number. */
const MOST_INDENTED = 24;

const { nodes, isCut } = data.tree;
/** @type {Set<number>} */
const folded = new Set();

/** @param {number} index */
const hasChildren = (index) => nodes[index + 1]?.[0] > nodes[index][0];

export function treeView() {
  const rows = nodes.map(([depth, [label, ...spans]], index) => {
    const twisty = element("span", { class: "twisty", "aria-hidden": "true" });
    twisty.addEventListener("click", () => fold([index], !folded.has(index)));
    const [kind] = label.split(" ", 1);
    const number = depth > MOST_INDENTED && element("span", "kind", `[${depth}] `);
    const made = row(spans, twisty, number, element("span", "keyword", kind), label.slice(kind.length));
    setAttributes(made, { role: "treeitem", "aria-level": depth + 1, id: `node-${index}` });
    made.style.setProperty("--depth", String(Math.min(depth, MOST_INDENTED)));
    return made;
  });

  /**
   * @param {Iterable<number>} indices
   * @param {boolean} isFolded
   */
  function fold(indices, isFolded) {
    for (const index of indices) folded[isFolded && hasChildren(index) ? "add" : "delete"](index);
    let foldedDepth = Infinity;
    nodes.forEach(([depth], index) => {
      rows[index].hidden = depth > foldedDepth;
      if (depth <= foldedDepth) foldedDepth = folded.has(index) ? depth : Infinity;
      if (hasChildren(index)) rows[index].ariaExpanded = String(!folded.has(index));
    });
    refreshMarks();
  }

  const list = scroller("Syntax tree", rows);
  setAttributes(list, { class: "scroll code tree", role: "tree" });
  list.addEventListener("keydown", ({ key }) => {
    const index = rows.findIndex((row) => row === currentRow());
    if (index < 0) return;
    if (key === "Enter") fold([index], !folded.has(index));
    else if (key === "ArrowRight") fold([index], false);
    else if (key === "ArrowLeft" && hasChildren(index) && !folded.has(index)) fold([index], true);
    else if (key === "ArrowLeft") {
      const parent = nodes.findLastIndex(([depth], other) => other < index && depth < nodes[index][0]);
      if (parent >= 0) pinRow(rows[parent]);
    }
  });
  list.addEventListener("keyup", () => list.setAttribute("aria-activedescendant", currentRow()?.id ?? ""));
  fold([], false);

  return [
    toolbar(
      "What the parser makes of the tokens.",
      button("Fold all", () => fold(nodes.keys(), true)),
      button("Unfold all", () => fold(nodes.keys(), false)),
    ),
    isCut && notice(`The tree is too large to show whole. \`${data.command} emit ast\` prints all of it.`),
    list,
  ];
}
