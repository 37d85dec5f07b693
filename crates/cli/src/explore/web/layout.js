// The measurements of a flow graph's picture: where each block stands, and the path of each edge.

import { arrange } from "#layers";

/** @import { Edge, Item } from "#layers" */
/** @typedef {[x: number, y: number]} Point */

/**
 * @typedef {object} Crossing The sideways part of an edge, in the gap under a layer.
 * @property {number} gap
 * @property {number} from
 * @property {number} to
 * @property {Item} goal Crossings with one goal share a track.
 * @property {number} rank Those of lower rank get the higher tracks.
 * @property {number} track
 */

const MARGIN = 20;
const BLOCK_SPACING = 24;
const LANE_SPACING = 16;
const GAP = 34;
const TRACK_SPACING = 10;
const PORT_SPACING = 44;
const ROUNDS = 40;

/**
 * @param {number[][]} targets For each block, in reverse postorder, where it may go next.
 * @param {Map<number, Set<number>>} loops
 * @param {{width: number, height: number}[]} sizes
 */
export function layOut(targets, loops, sizes) {
  const { blocks, edges, layers } = arrange(targets, loops);
  for (const block of blocks) block.width = sizes[block.block].width;
  const width = placeAcross(layers, edges);

  const routes = blocks.flatMap((block) => route(edges.filter(({ from }) => from === block)));
  const crossings = routes.flatMap(({ crossings }) => crossings);
  const [tops, bottoms] = [[MARGIN], /** @type {number[]} */ ([])];
  layers.forEach((layer, index) => {
    const tracks = assignTracks(crossings.filter(({ gap }) => gap === index));
    const heights = layer.map(({ kind, block }) => (kind === "block" ? sizes[block].height : 0));
    bottoms.push(tops[index] + Math.max(...heights));
    tops.push(bottoms[index] + GAP + Math.max(0, tracks - 1) * TRACK_SPACING);
  });

  const paths = routes.map(({ edge, crossings }) => {
    /** @type {Point[]} */
    const points = [[crossings[0].from, tops[edge.from.top] + sizes[edge.from.block].height]];
    for (const { gap, from, to, track } of crossings.filter(({ from, to }) => from !== to)) {
      const y = bottoms[gap] + GAP / 2 + track * TRACK_SPACING;
      points.push([from, y], [to, y]);
    }
    points.push([crossings[crossings.length - 1].to, tops[edge.to.top]]);
    return { from: edge.from.block, to: edge.to.block, choice: edge.choice, isBack: edge.lane?.kind === "up", points };
  });
  const corners = blocks.map(({ x, width, top }) => ({ left: Math.round(x - width / 2), top: tops[top] }));
  return { corners, paths, width, height: tops[layers.length] };
}

/**
 * Sets each item's `x`, and gives the width of the whole.
 * @param {Item[][]} layers
 * @param {Edge[]} edges
 */
function placeAcross(layers, edges) {
  const items = [...new Set(layers.flat())];
  const sets = () => new Map(items.map((item) => [item, /** @type {Set<Item>} */ (new Set())]));
  const [lefts, rights, pulls] = [sets(), sets(), sets()];
  for (const layer of layers) {
    layer.slice(1).forEach((item, index) => {
      lefts.get(item)?.add(layer[index]);
      rights.get(layer[index])?.add(item);
    });
  }
  for (const { from, to, lane } of edges) {
    pulls.get(lane ?? from)?.add(to);
    if (lane?.kind !== "up") pulls.get(to)?.add(from);
  }
  /** @type {(one: Item, other: Item) => number} */
  const distance = (one, other) =>
    (one.width + other.width) / 2 + (one.width && other.width ? BLOCK_SPACING : LANE_SPACING);
  /** @type {(item: Item) => number} */
  const wish = (item) => {
    const others = [...(pulls.get(item) ?? [])];
    return others.length > 0 ? others.reduce((sum, other) => sum + other.x, 0) / others.length : item.x;
  };
  /** @type {(blockers: Map<Item, Set<Item>>, sign: number) => (item: Item) => number} */
  const pushed = (blockers, sign) => {
    const known = new Map();
    /** @type {(item: Item) => number} */
    const place = (item) => {
      if (!known.has(item)) {
        const least = [...(blockers.get(item) ?? [])].map((other) => sign * place(other) + distance(item, other));
        known.set(item, sign * Math.max(sign * item.x, ...least));
      }
      return known.get(item);
    };
    return place;
  };

  // Blocks move towards their neighbours, and then overlaps are undone. Pushing everything right undoes them, and so
  // does pushing left, and so does the mean of the two.
  for (let round = 0; round < ROUNDS; round++) {
    for (const item of items) if (item.kind === "block") item.x = wish(item);
    const [right, left] = [items.map(pushed(lefts, 1)), items.map(pushed(rights, -1))];
    items.forEach((item, index) => (item.x = (right[index] + left[index]) / 2));
  }
  // Lanes have only been pushed so far. Now they close in as far as there is room.
  for (const lane of [...items, ...items.toReversed()].filter(({ kind }) => kind !== "block")) {
    const least = Math.max(...[...(lefts.get(lane) ?? [])].map((other) => other.x + distance(lane, other)));
    const most = Math.min(...[...(rights.get(lane) ?? [])].map((other) => other.x - distance(lane, other)));
    lane.x = clamp(wish(lane), least, most);
  }

  const start = Math.min(...items.map(({ x, width }) => x - width / 2));
  for (const item of items) item.x = Math.round(item.x - start + MARGIN);
  return Math.max(...items.map(({ x, width }) => x + width / 2)) + MARGIN;
}

/**
 * Chooses where the edges of one block leave it and where they arrive, so that as many as possible are straight.
 * @param {Edge[]} edges
 */
function route(edges) {
  /** @type {(block: Item, x: number) => number} */
  const port = (block, x) => Math.round(clamp(x, block.x - block.width * 0.3, block.x + block.width * 0.3));
  const goals = edges.map(({ to, lane }) => (lane ?? to).x);
  let starts = edges.map(({ from }, index) => port(from, goals[index]));
  if (edges.length === 2 && Math.abs(starts[0] - starts[1]) < PORT_SPACING) {
    const { x, width } = edges[0].from;
    const slack = Math.max(0, width * 0.4 - PORT_SPACING / 2);
    const middle = Math.round(clamp((starts[0] + starts[1]) / 2, x - slack, x + slack));
    const half = goals[0] <= goals[1] ? PORT_SPACING / 2 : -PORT_SPACING / 2;
    starts = [middle - half, middle + half];
  }

  return edges.map((edge, index) => {
    const [{ from, to, lane }, start] = [edge, starts[index]];
    /** @type {(gap: number, from: number, to: number, goal: Item, rank?: number) => Crossing} */
    const cross = (gap, from, to, goal, rank) => {
      // Of two edges that go the same way, the one that starts ahead must turn first.
      return { gap, from, to, goal, rank: rank ?? (to > from ? -from : from), track: 0 };
    };
    if (!lane) return { edge, crossings: [cross(from.top, start, port(to, start), to)] };
    const isBack = lane.kind === "up";
    const leave = cross(from.top, start, lane.x, lane, isBack ? -1e9 - lane.x : undefined);
    const arrive = isBack
      ? cross(to.top - 1, lane.x, Math.round(to.x - to.width / 2) + 12, lane, 1e9)
      : cross(to.top - 1, lane.x, port(to, lane.x), to);
    return { edge, crossings: [leave, arrive] };
  });
}

/**
 * Keeps the crossings of one gap apart, and gives the number of tracks that it takes.
 * @param {Crossing[]} crossings
 */
function assignTracks(crossings) {
  const turning = crossings.filter(({ from, to }) => from !== to).sort((one, other) => one.rank - other.rank);
  /** @type {{left: number, right: number, track: number}[]} */
  const taken = [];
  for (const goal of new Set(turning.map(({ goal }) => goal))) {
    const group = turning.filter((crossing) => crossing.goal === goal);
    const ends = group.flatMap(({ from, to }) => [from, to]);
    const [left, right] = [Math.min(...ends), Math.max(...ends)];
    const met = taken.filter((other) => other.left < right + TRACK_SPACING && left < other.right + TRACK_SPACING);
    const track = Math.max(-1, ...met.map(({ track }) => track)) + 1;
    taken.push({ left, right, track });
    for (const crossing of group) crossing.track = track;
  }
  return Math.max(-1, ...taken.map(({ track }) => track)) + 1;
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
export function clamp(value, least, most) {
  return Math.max(least, Math.min(most, value));
}
