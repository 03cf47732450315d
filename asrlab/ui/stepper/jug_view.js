// The beer jugs of one step. The last frame's stand on a shelf, and this frame's on the counter.
// What is drawn is the end of the step, and the animation only leads up to it.

import { fill, svg } from "../panel/dom.js";
import { label } from "./grid.js";
import { beerAt, frothAt, JUG, jug, styled, surface } from "./jug.js";
import { stateDiagram, TRACK, WIDTH } from "./state_diagram.js";

export const POUR_MS = 2600;
const [HEIGHT, SHELF, COUNTER, SMALL] = [314, 84, TRACK - 22, 0.66];
const TOP = COUNTER - JUG.height;
// When each part of a step ends, as a share of the whole.
const [LIFTED, TRAVELLED, ARRIVED, POURED, COMPARED, TIPPED] = [0.12, 0.38, 0.46, 0.68, 0.8, 0.92];

const standing = ([x, y], scale = 1) => ({
  transform: `translate(${x}px, ${y}px) scale(${scale})`,
});
const UPRIGHT = { transform: "translate(0px, 0px) rotate(0deg)" };
const LYING = { transform: `translate(${JUG.height / 2}px, ${-JUG.width / 2}px) rotate(-90deg)` };

/** Key frames, as [share of the step, style]. The first and last styles hold to the ends. */
function animate(element, ...frames) {
  const held = [[0, frames[0][1]], ...frames, [1, frames.at(-1)[1]]];
  element.animate(
    held.map(([offset, style]) => ({ ...style, offset })),
    POUR_MS,
  );
}

function appear(element, at) {
  animate(element, [at, { opacity: 0 }], [at + 0.04, { opacity: 1 }]);
}

function lastWords(words, letters) {
  return words.length > letters ? `…${words.slice(1 - letters)}` : words;
}

export function jugView(element, trace) {
  const diagram = stateDiagram(trace);
  const { levels, poured } = trace.jugs;
  const indices = new Map(trace.cells.map((cell, index) => [String(cell.at), index]));
  const slot = trace.y.groups.length ? 92 : 76;
  const tag = (words, place) =>
    words && label("asr-tag", place, lastWords(words, Math.floor(Math.min(diagram.gap, 150) / 7)));
  const [lit, scene] = [svg("g"), svg("g")];
  element.setAttribute("viewBox", `0 0 ${WIDTH} ${HEIGHT}`);
  const planks = [SHELF, COUNTER].map((y) =>
    svg("rect", { class: "asr-plank", x: 0, y, width: WIDTH, height: 5, rx: 2 }),
  );
  fill(element, planks, diagram.arcs, lit, diagram.names, scene);

  function resting(index, onShelf, className = "") {
    const { at, value, carried, pruned } = trace.cells[index];
    const [x, y] = [diagram.xOf(at[1]), onShelf ? SHELF : COUNTER];
    const top = y - JUG.height * (onShelf ? SMALL : 1);
    return svg(
      "g",
      {
        class: `${onShelf ? "asr-shelved" : "asr-served"} ${pruned ? "asr-pruned" : ""} ${className}`,
      },
      styled(svg("g", {}, jug(levels[index]).element), standing([x, y], onShelf ? SMALL : 1)),
      label("asr-value", [x, top - 11], value),
      tag(carried, [x, top - 29]),
    );
  }

  /** One copy: from the shelf along its arc, under the tap, and then kept or tipped out. */
  function copy(cell, n, x, { hidden, moving }) {
    const { source, total, carried } = cell.candidates[n];
    const before = levels[indices.get(String(source))];
    const after = hidden ? before : poured[indices.get(String(cell.at))][n];
    const lost = !hidden && n !== cell.winner;
    const glass = jug(lost ? 0 : after);
    const carrier = styled(
      svg("g", {}, styled(glass.element, lost ? LYING : UPRIGHT)),
      standing([x, COUNTER]),
    );
    const texts = svg(
      "g",
      {},
      label("asr-value", [x, TOP - 11], hidden ? "?" : total),
      tag(carried, [x, TOP - 29]),
    );
    const reached = {
      x: x - JUG.width / 2,
      y: COUNTER + surface(after),
      width: JUG.width,
      height: -surface(after),
    };
    const ghost = lost && svg("rect", { class: "asr-ghost", ...reached });
    const puddle =
      lost &&
      after > 0 &&
      svg("ellipse", { class: "asr-beer", cx: x - 24, cy: COUNTER, rx: 20, ry: 3 });
    const state = hidden ? "" : lost ? "asr-pruned" : "asr-kept";
    const group = svg("g", { class: `asr-copy ${state}` }, puddle, carrier, ghost, texts);
    if (!moving) return group;

    const [i, j] = [source[1], cell.at[1]];
    const ride = Array.from({ length: 13 }, (_, k) => [
      LIFTED + (k / 12) * (TRAVELLED - LIFTED),
      standing(diagram.along(i, j, k / 12), SMALL),
    ]);
    animate(carrier, [0, standing([diagram.xOf(i), SHELF], SMALL)], ...ride, [
      ARRIVED,
      standing([x, COUNTER]),
    ]);
    appear(texts, hidden ? ARRIVED : POURED);
    if (hidden) return group;
    const fills = [
      [ARRIVED, before],
      [POURED, after],
      ...(lost
        ? [
            [COMPARED + 0.04, after],
            [TIPPED + 0.04, 0],
          ]
        : []),
    ];
    animate(glass.beer, ...fills.map(([at, level]) => [at, beerAt(level)]));
    animate(glass.froth, ...fills.map(([at, level]) => [at, frothAt(level)]));
    if (after > before) group.prepend(tap(x));
    if (!lost) return group;
    animate(glass.element, [COMPARED, UPRIGHT], [TIPPED, LYING]);
    for (const part of [ghost, puddle].filter(Boolean)) appear(part, TIPPED - 0.04);
    return group;
  }

  function tap(x) {
    const flow = svg(
      "g",
      { opacity: 0 },
      svg("path", { class: "asr-stream", d: `M${x} ${TOP - 26}V${COUNTER - 8}` }),
      svg("path", { class: "asr-tap", d: `M${x + 22} ${TOP - 38}h-16q-6 0-6 6v7m13-13v-8` }),
    );
    const [off, on] = [{ opacity: 0 }, { opacity: 1 }];
    animate(flow, [ARRIVED - 0.02, off], [ARRIVED, on], [POURED - 0.02, on], [POURED, off]);
    return flow;
  }

  /** The copies stand on a tray that points to their state, and a line marks the fullest. */
  function contest(cell, options) {
    const count = cell.candidates.length;
    const step = Math.min(slot, (WIDTH - 200) / count);
    const reach = (step * (count - 1)) / 2;
    // The winner takes the middle, over its state. In predict mode, that would give it away.
    const middle = Math.floor((count - 1) / 2);
    const winner = options.hidden ? middle : cell.winner;
    const place = (n) => (n === winner ? middle : n === middle ? winner : n);
    const wanted = diagram.xOf(cell.at[1]) - middle * step;
    const first = Math.min(WIDTH - 46 - 2 * reach, Math.max(120, wanted));
    const span = [first - 0.55 * step, first + 2 * reach + 0.55 * step];
    const y = COUNTER + surface(levels[indices.get(String(cell.at))]);
    const mark =
      count > 1 &&
      !options.hidden &&
      svg("path", { class: "asr-mark", d: `M${span[0]} ${y}H${span[1]}` });
    if (mark && options.moving) appear(mark, POURED);
    const copies = cell.candidates.map((_, n) => copy(cell, n, first + place(n) * step, options));
    const [x, width] = [span[0], span[1] - span[0]];
    const tray = svg("rect", {
      class: "asr-tray",
      x,
      y: SHELF + 12,
      width,
      height: COUNTER - SHELF - 12,
      rx: 8,
    });
    const pointer = svg("path", {
      class: "asr-wedge",
      d: `M${x} ${COUNTER}h${width}v5H${x}zM${diagram.xOf(cell.at[1]) - 12} ${COUNTER}h24l-12 12z`,
    });
    return { parts: [tray, pointer, mark, copies], span };
  }

  function caption(t, y) {
    if (t < 0) return null;
    const last = trace.x.labels.length - 1;
    const symbol = trace.x.positions.length > 0 && trace.x.labels[t];
    const text = t === 0 ? "start" : t === last ? "end" : `frame ${t}`;
    return [
      label("asr-caption", [0, y - 12], text),
      symbol && label("asr-caption asr-heard", [0, y - 34], symbol),
    ];
  }

  function show({ filled, retreats, cell, hidden, animated }) {
    const path = retreats.flatMap(({ points }) => points);
    const t = cell?.at[0] ?? (path.length ? path[0][0] : (trace.cells[filled - 1]?.at[0] ?? 0));
    const moving = animated && !matchMedia("(prefers-reduced-motion: reduce)").matches;
    const { parts, span } = cell?.candidates.length ? contest(cell, { hidden, moving }) : {};
    const sources = new Set(cell?.candidates.map(({ source }) => String(source)));
    const others = trace.cells.slice(0, filled).map((one, index) => {
      if (one.at[0] === t - 1) {
        return resting(index, true, !cell || sources.has(String(one.at)) ? "" : "asr-idle");
      }
      const x = diagram.xOf(one.at[1]);
      const covered = span && x > span[0] - 30 && x < span[1] + 22;
      return one.at[0] === t && !covered && resting(index, false, path.length ? "asr-kept" : "");
    });
    const taken = path.slice(1).map(([, i], n) => [i, path[n][1], true]);
    const ways = cell?.candidates.map(({ source }, n) => [
      source[1],
      cell.at[1],
      !hidden && n === cell.winner,
    ]);
    fill(
      lit,
      (ways ?? taken).map(([i, j, won]) =>
        diagram.arc(i, j, won ? "asr-arrow asr-won" : "asr-arrow"),
      ),
    );
    fill(scene, caption(t - 1, SHELF), caption(t, COUNTER), others, parts);
    const totals = hidden ? [] : (cell?.candidates.map(({ total }) => total) ?? []);
    const said = totals.length ? ` The jugs for ${cell.name} hold ${totals.join(" and ")}.` : "";
    element.setAttribute("aria-label", `Beer jugs on the states of the model.${said}`);
  }

  return { show };
}
