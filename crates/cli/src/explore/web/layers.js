// The shape of a flow graph's picture: its loops, the layer of each block, and the order within each layer.
//
// Control flows down. What follows a loop stands below all of that loop, and an edge that passes layers runs in a
// straight lane of its own. A loop's lane runs up its left side.

/**
 * @typedef {object} Item A block, or a lane that all long edges to one block share.
 * @property {"block" | "down" | "up"} kind
 * @property {number} block The block itself, or the one that the lane leads to.
 * @property {number} top The first layer that it takes room in.
 * @property {number} bottom The last.
 * @property {number} x Its middle.
 * @property {number} width
 */

/**
 * @typedef {object} Edge
 * @property {Item} from
 * @property {Item} to
 * @property {Item} [lane]
 * @property {number} choice Which of its block's edges it is.
 */

/**
 * The blocks of each loop, by its header.
 * @param {number[][]} targets For each block, in reverse postorder, where it may go next.
 */
export function findLoops(targets) {
  const sources = targets.map(() => /** @type {number[]} */ ([]));
  targets.forEach((list, from) => list.forEach((to) => sources[to].push(from)));
  /** @type {Map<number, Set<number>>} */
  const loops = new Map();
  sources.forEach((list, header) => {
    const body = new Set(list.filter((from) => from >= header));
    if (body.size === 0) return;
    for (const block of body) {
      if (block !== header) sources[block].forEach((from) => from >= header && body.add(from));
    }
    loops.set(header, body.add(header));
  });
  return loops;
}

/**
 * @param {number[][]} targets
 * @param {Map<number, Set<number>>} loops
 */
export function arrange(targets, loops) {
  const layerOf = assignLayers(targets, loops);
  /** @type {Item[]} */
  const blocks = layerOf.map((layer, block) => ({ kind: "block", block, top: layer, bottom: layer, x: 0, width: 0 }));
  /** @type {Map<string, Item>} */
  const lanes = new Map();
  /** @type {(kind: "down" | "up", block: number, top: number, bottom: number) => Item} */
  const extendLane = (kind, block, top, bottom) => {
    const lane = lanes.get(kind + block) ?? { kind, block, top, bottom, x: 0, width: 0 };
    lanes.set(kind + block, lane);
    return Object.assign(lane, { top: Math.min(top, lane.top), bottom: Math.max(bottom, lane.bottom) });
  };

  /** @type {Edge[]} */
  const edges = blocks.flatMap((from) =>
    targets[from.block].map((block, choice) => {
      const to = blocks[block];
      if (to.top <= from.top) return { from, to, choice, lane: extendLane("up", block, to.top, from.top) };
      const isLong = to.top > from.top + 1;
      return { from, to, choice, lane: isLong ? extendLane("down", block, from.top + 1, to.top - 1) : undefined };
    }),
  );
  return { blocks, edges, layers: orderLayers([...blocks, ...lanes.values()], edges, loops) };
}

/**
 * @param {number[][]} targets
 * @param {Map<number, Set<number>>} loops
 */
function assignLayers(targets, loops) {
  const above = targets.map(() => /** @type {Set<number>} */ (new Set()));
  targets.forEach((list, from) => list.forEach((to) => to > from && above[to].add(from)));
  for (const [header, body] of loops) {
    const latches = [...body].filter((block) => targets[block].includes(header));
    const exits = [...body].flatMap((block) => targets[block].filter((to) => to > block && !body.has(to)));
    // A way out that ends the function at once stays by its test.
    for (const exit of exits.filter((exit) => targets[exit].length > 0)) latches.forEach((it) => above[exit].add(it));
  }

  /** @type {number[]} */
  const layers = [];
  /** @type {(block: number) => number} */
  const layerOf = (block) => {
    if (layers[block] === undefined) {
      layers[block] = 0;
      layers[block] = Math.max(-1, ...[...above[block]].map(layerOf)) + 1;
    }
    return layers[block];
  };
  return targets.map((_, block) => layerOf(block));
}

/**
 * Puts each item under the middle of those that lead to it. Lanes keep their order, so they never cross each other.
 * @param {Item[]} items
 * @param {Edge[]} edges
 * @param {Map<number, Set<number>>} loops
 */
function orderLayers(items, edges, loops) {
  const depth = (/** @type {Item} */ { block }) => [...loops.values()].filter((body) => body.has(block)).length;
  /** @type {Item[][]} */
  const layers = [];
  for (let layer = 0; items.some((item) => item.top === layer); layer++) {
    const previous = layers[layer - 1] ?? [];
    /** @param {Item} item */
    const place = (item) => {
      if (item.top < layer) return previous.indexOf(item);
      const incoming = edges.filter(({ to, lane }) => lane?.kind !== "up" && (to === item || lane === item));
      const places = incoming.flatMap(({ from, to, lane, choice }) => {
        const index = previous.indexOf(to === item ? (lane ?? from) : from);
        // Of two edges, the one that stays in a loop goes left, towards that loop's lane; or else the first does.
        return index < 0 ? [] : [index + (choice - 2 * (depth(to) - depth(from))) / 1000];
      });
      return places.reduce((sum, place) => sum + place, 0) / (places.length || 1);
    };
    const present = items.filter(({ top, bottom }) => top <= layer && layer <= bottom);
    const starting = present.filter(({ kind, top }) => kind === "up" && top === layer);
    const placed = present.filter((item) => !starting.includes(item)).map((item) => ({ item, place: place(item) }));
    const order = placed.sort((one, other) => one.place - other.place).map(({ item }) => item);
    for (const lane of starting) {
      order.splice(order.findIndex(({ kind, block }) => kind === "block" && block === lane.block), 0, lane);
    }
    layers.push(order);
  }
  return layers;
}
