// A function's control-flow graph as a picture, after any step of the optimiser.

import { data, history } from "#data";
import { button, element, notice, scroller, setAttributes, toolbar } from "#dom";
import { findLoops } from "#layers";
import { clamp, layOut } from "#layout";
import { revealMarks } from "#pointing";
import { codeRow } from "#rows";
import { isShown } from "#stages";
import { chosen, functionsAfter, historyNotice, nearestShownStep, shownSteps } from "#steps";

/** @import { Listing, Row } from "#data" */
/** @import { Point } from "#layout" */

const MOST_BLOCKS = 600;
const CORNER = 7;
/** A picture is first shown to fit its pane's width, unless its text would be smaller than this. */
const LEAST_READABLE_ZOOM = 0.7;

/** @type {string | undefined} */
let chosenName;

export function graphView() {
  const finished = history.steps.length;
  const steps = element("select", { id: "graph-step" });
  steps.append(...shownSteps().map((index, place) => option(`${place + 1}. ${history.steps[index].pass}`, index)));
  steps.append(option("all passes", finished));
  steps.value = String(chosen.step === finished ? finished : nearestShownStep());
  const names = element("select", { id: "graph-function" });
  const frame = scroller("Control-flow graph");
  frame.classList.add("graph");

  /** @type {Listing[]} */
  let functions = [];
  let picture = element("div", "");
  let zoom = 1;
  const zoomTo = (/** @type {number} */ to) => (picture.style.zoom = String((zoom = clamp(to, 0.1, 2))));
  const fitting = () => frame.clientWidth / parseFloat(picture.style.width);

  function showFunction() {
    const listing = functions[names.selectedIndex];
    frame.replaceChildren();
    if (!listing) return frame.append(element("p", "aside", "There is no function to draw."));
    picture = drawGraph(listing, frame);
    zoomTo(clamp(fitting(), LEAST_READABLE_ZOOM, 1));
    picture.querySelector(".block")?.scrollIntoView({ block: "nearest", inline: "center" });
    frame.scrollTop = 0;
    revealMarks();
  }

  function showStep() {
    const index = Number(steps.value);
    functions = (index === finished ? (data.stages.ssa?.listings ?? []) : functionsAfter(index)).filter(isShown);
    names.replaceChildren(...functions.map(({ name }, index) => option(name, index)));
    const named = functions.findIndex(({ name }) => name === chosenName);
    names.selectedIndex = named >= 0 ? named : mostTangled(functions);
    showFunction();
  }

  steps.addEventListener("change", () => {
    chosen.step = Number(steps.value);
    chosenName = functions[names.selectedIndex]?.name;
    showStep();
  });
  names.addEventListener("change", () => {
    chosenName = functions[names.selectedIndex].name;
    showFunction();
  });
  // Blocks can be measured only once the view is in the page.
  queueMicrotask(showStep);

  const zooms = element(
    "span",
    "zooms",
    button("−", () => zoomTo(zoom / 1.25), { "aria-label": "Zoom out" }),
    button("+", () => zoomTo(zoom * 1.25), { "aria-label": "Zoom in" }),
    button("Fit", () => zoomTo(Math.min(1, fitting(), frame.clientHeight / parseFloat(picture.style.height)))),
  );
  const choices = [element("label", "", "Function", names), element("label", "", "after", steps)];
  return [toolbar("", ...choices, zooms), historyNotice(), frame];
}

/**
 * @param {string} label
 * @param {number} value
 */
function option(label, value) {
  return element("option", { value: String(value) }, label);
}

/**
 * The function that is most worth a picture: of those that the source defines, the one with most blocks.
 * The heading of any other has no place in the source.
 * @param {Listing[]} functions
 */
function mostTangled(functions) {
  const sizes = functions.map(({ edges, rows }) => (rows[0]?.length > 1 ? (edges?.length ?? 0) : 0));
  return sizes.indexOf(Math.max(...sizes));
}

/**
 * The rows of each block. Only the heading, the labels and the closing brace are not indented.
 * @param {Listing} listing
 */
function splitIntoBlocks({ rows }) {
  /** @type {Row[][]} */
  const blocks = [];
  for (const [text, ...spans] of rows.filter(([text]) => text !== "}")) {
    if (!text.startsWith(" ")) blocks.push([]);
    blocks.at(-1)?.push([text.trim().replace(/ \{$/, ""), ...spans]);
  }
  return blocks;
}

/**
 * @param {Listing} listing
 * @param {HTMLElement} frame
 */
function drawGraph(listing, frame) {
  const all = splitIntoBlocks(listing);
  const blocks = all.slice(0, MOST_BLOCKS);
  const edges = blocks.map((_, block) => listing.edges?.[block] ?? []);
  const targets = edges.map((list) => list.filter((to) => to < blocks.length));
  const loops = findLoops(targets);

  const boxes = blocks.map((rows, block) => {
    const depth = [...loops.values()].filter((body) => body.has(block)).length;
    const box = element("div", "block", rows.map((row) => codeRow(row, "ssa")));
    box.classList.toggle("is-cold", rows[0][0].endsWith(": cold"));
    if (depth > 0) box.dataset.depth = String(Math.min(depth, 3));
    if (loops.has(block)) box.children[0].append(element("span", "loop", depth > 1 ? "inner loop" : "loop"));
    return box;
  });
  const picture = element("div", "picture", boxes);
  if (listing.isCut || all.length > blocks.length) {
    frame.append(notice(`This function is too large to draw whole. These are its first ${blocks.length} blocks.`));
  }
  frame.append(picture);

  const sizes = boxes.map((box) => ({ width: box.offsetWidth, height: box.offsetHeight }));
  const { corners, paths, width, height } = layOut(targets, loops, sizes);
  corners.forEach(({ left, top }, block) => Object.assign(boxes[block].style, { left: `${left}px`, top: `${top}px` }));
  Object.assign(picture.style, { width: `${width}px`, height: `${height}px` });

  const arrows = paths.map(({ from, to, isBack, choice, points }) => {
    const isFirst = targets[from].length === 2 ? choice === 0 : edges[from][0] === to;
    const isBranch = edges[from].length === 2 && !blocks[from].at(-1)?.[0].startsWith("switch ");
    return drawArrow(points, isBack, !isBranch ? "" : isFirst ? "yes" : "no");
  });
  picture.prepend(shape("svg", { width, height, "aria-hidden": "true" }, ...arrows));
  boxes.forEach((box, block) => {
    const own = arrows.filter((_, index) => paths[index].from === block || paths[index].to === block);
    box.addEventListener("mouseenter", () => own.forEach((it) => it.parentNode?.appendChild(it).classList.add("lit")));
    box.addEventListener("mouseleave", () => own.forEach((it) => it.classList.remove("lit")));
  });
  return picture;
}

/**
 * @param {Point[]} points
 * @param {boolean} isBack
 * @param {string} label
 */
function drawArrow(points, isBack, label) {
  const [[startX, startY], [x, y]] = [points[0], points[points.length - 1]];
  const corners = points.slice(1, -1).map((corner, index) => {
    const [before, after] = [points[index], points[index + 2]].map((other) => towards(corner, other));
    return `L${before} Q${corner} ${after}`;
  });
  // The label stands on the side that the edge does not turn to.
  const side = points.length > 2 && points[2][0] > startX ? -1 : 1;
  return shape(
    "g",
    { class: isBack ? "edge is-back" : "edge" },
    shape("path", { class: "shaft", d: `M${points[0]} ${corners.join(" ")} L${x},${y - 6}` }),
    shape("path", { d: `M${x},${y} l-4.5,-8 h9 z` }),
    shape("text", { x: startX + side * 4, y: startY + 12, "text-anchor": side > 0 ? "start" : "end" }, label),
  );
}

/**
 * Where the rounding of a corner ends, on the way to the next point.
 * @param {Point} corner
 * @param {Point} next
 */
function towards(corner, next) {
  return corner.map((value, axis) => value + clamp((next[axis] - value) / 2, -CORNER, CORNER));
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  setAttributes(made, attributes);
  made.append(...children);
  return made;
}
