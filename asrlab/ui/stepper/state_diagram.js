// The states of a trace in a row, with its arcs: the track along which the jugs travel.

import { shorten, svg } from "../panel/dom.js";
import { arrow, label } from "./grid.js";

export const WIDTH = 1038;
export const TRACK = 228;
const [LEFT, RIGHT, RADIUS] = [120, 56, 16];

function bezier(controls, share) {
  if (controls.length === 1) return controls[0];
  const between = (a, b) => a.map((value, axis) => value + share * (b[axis] - value));
  return bezier(
    controls.slice(1).map((point, index) => between(controls[index], point)),
    share,
  );
}

export function stateDiagram({ y, trellis }) {
  const gap = Math.min(190, (WIDTH - LEFT - RIGHT) / (y.labels.length - 1));
  const xOf = (state) => LEFT + gap * state;
  const names = y.labels.map((name, index) => {
    const word = y.groups.find(([, first, end]) => first <= index && index < end)?.[0];
    return word ? `${shorten(word, 6)} ${name}` : name;
  });
  const widths = names.map((name) => Math.max(2 * RADIUS, 8.2 * name.length + 10));

  /** The four control points of an arc. Longer ones hang lower, and those that go back lowest. */
  function curve(i, j) {
    const [from, to, low] = [xOf(i), xOf(j), TRACK + RADIUS - 2];
    if (j === i + 1) {
      const [start, end] = [from + widths[i] / 2, to - widths[j] / 2];
      return [0, 1, 2, 3].map((n) => [start + (n * (end - start)) / 3, TRACK]);
    }
    const depth = i === j ? 32 : Math.min(88, (j < i ? 46 : 42) + 6 * Math.abs(j - i));
    const side = i === j ? -8 : 12 * Math.sign(j - i);
    const spread = i === j ? -24 : 0.25 * (to - from);
    return [
      [from + side, low - (i === j ? 0 : 3)],
      [from + spread, low + depth],
      [to - spread, low + depth],
      [to - side, low - (i === j ? 0 : 3)],
    ];
  }

  function arc(i, j, className) {
    const [start, ...rest] = curve(i, j);
    const head = arrow(bezier([start, ...rest], 0.98), rest[2], 8);
    return svg("path", { class: className, d: `M${start}C${rest.join(" ")}${head}` });
  }

  function arcLabel([i, j, text]) {
    const [x, middle] = bezier(curve(i, j), 0.5);
    const place = i === j ? [x + 27, middle - 9] : [x, middle + (j === i + 1 ? -11 : 11)];
    return label("asr-haloed asr-odds", place, text);
  }

  function state(text, index) {
    const silent = index === 0 || index === y.labels.length - 1;
    const width = widths[index];
    const box = { x: xOf(index) - width / 2, y: TRACK - RADIUS + 2, width, height: 2 * RADIUS - 4 };
    return [
      svg("rect", { class: silent ? "asr-mat asr-silent" : "asr-mat", ...box, rx: RADIUS }),
      label("asr-mat-name", [xOf(index), TRACK], text),
    ];
  }

  return {
    xOf,
    gap,
    arc,
    along: (i, j, share) => bezier(curve(i, j), share),
    arcs: trellis.map(([i, j, text]) => arc(i, j, text ? "asr-track" : "asr-track asr-light")),
    names: [trellis.map(arcLabel), names.map(state)],
  };
}
