// Draws what is inside a chart.

import { svg } from "../panel/dom.js";
import { label } from "../stepper/grid.js";
import { picture } from "./picture.js";

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "600 14px system-ui";

export const textWidth = (text) => ruler.measureText(text).width;

export const tint = (colour) => `color: var(--asr-${colour})`;

const joined = (points) =>
  points.map((p, i) => (p ? `${points[i - 1] ? "L" : "M"}${p}` : "")).join("");

function stroke(d, { weight, colour, dashed }, cap = "round") {
  const look = { "stroke-width": weight, "stroke-linecap": cap, "stroke-dasharray": dashed && "6" };
  return svg("path", { class: "asr-stroke", d, ...look, style: tint(colour) });
}

/** From the top of a node and back, or from its bottom if the height is negative. */
function loop([x, y], height) {
  const up = Math.sign(height);
  const [foot, pull] = [y - 18 * up, y - (4 * height - 18 * up) / 3];
  const [tip, barbs] = [[x + 6, foot], `M${x + 5} ${foot - 8 * up}L${x + 6} ${foot}l7 ${-5 * up}`];
  const d = `M${x - 6} ${foot}C${x - 30} ${pull} ${x + 30} ${pull} ${tip}${barbs}`;
  return { middle: [x, y - height], d };
}

/** A bowed arrow is a parabola, whose middle lies `bow` pixels to the left of its way. */
function arrow(from, to, { weight }, bow, gaps) {
  if (String(from) === String(to)) return loop(from, bow);
  const along = (start, towards, pixels, turn = 0) => {
    const angle = Math.atan2(towards[1] - start[1], towards[0] - start[0]) + turn;
    return [start[0] + pixels * Math.cos(angle), start[1] + pixels * Math.sin(angle)];
  };
  const between = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
  const [middle, pull] = [bow, 2 * bow].map((pixels) => along(between, to, pixels, -Math.PI / 2));
  const [tail, tip] = [along(from, pull, gaps[0]), along(to, pull, gaps[1])];
  const barb = (turn) => along(tip, pull, 6 + weight, turn);
  return { middle, d: `M${tail}Q${pull} ${tip}M${barb(0.45)}L${tip}L${barb(-0.45)}` };
}

function node([x, y], text, { colour, size, rim }) {
  function outline(more) {
    const [width, height] = [Math.max(size, textWidth(text) + 10) + more, size + more];
    return svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: height / 2 });
  }
  const parts = [rim && outline(7), outline(0), label("", [x, y], text)];
  return svg("g", { class: "asr-chart-node", style: tint(colour) }, parts);
}

function slice([x, y], radius, shares, k) {
  if (shares[k] === 0) return "";
  const before = shares.slice(0, k).reduce((sum, share) => sum + share, 0);
  const rim = (turn) =>
    [Math.sin, (angle) => -Math.cos(angle)].map(
      (wave, axis) => [x, y][axis] + radius * wave(2 * Math.PI * turn),
    );
  const arc = (part) => `A${radius} ${radius} 0 0 1 ${rim(before + part * shares[k])}`;
  return `M${x} ${y}L${rim(before)}${arc(0.5)}${arc(1)}z`;
}

/** Each draws one layer, from its points in pixels. A gap in the data is null. */
export const LAYERS = {
  line: (layer, points) => stroke(joined(points), layer),
  area: ({ colour }, points) =>
    svg("path", { class: "asr-tint", d: joined(points), style: tint(colour) }),
  dots: (layer, points) => stroke(points.map((p) => (p ? `M${p}h0` : "")).join(""), layer),
  arrows(layer, points) {
    const drawn = layer.bows.map((bow, i) =>
      arrow(points[2 * i], points[2 * i + 1], layer, bow, layer.gap[i] ?? [layer.gap, layer.gap]),
    );
    const middles = drawn.map((one) => one.middle).slice(0, layer.texts.length);
    const gaps = middles.map(([x, y], i) => {
      const width = textWidth(layer.texts[i]) && textWidth(layer.texts[i]) + 4;
      return svg("rect", { class: "asr-blank", x: x - width / 2, y: y - 7, width, height: 14 });
    });
    return [stroke(drawn.map((one) => one.d).join(""), layer), gaps, LAYERS.words(layer, middles)];
  },
  nodes: (layer, points) => points.map((point, i) => node(point, layer.texts[i], layer)),
  pies: ({ shares, colours, weight }, points) =>
    colours.map((colour, k) => {
      const d = points.map((point, n) => slice(point, weight / 2, shares[n], k)).join("");
      return svg("path", { class: "asr-slices", d, style: tint(colour) });
    }),
  stems: (layer, points, { toY }) =>
    stroke(points.map((p) => `M${p}V${toY(0)}`).join(""), layer, "butt"),
  words: ({ texts, colour, look }, points) =>
    points.map((p, i) =>
      label(look ? `asr-haloed asr-${look}` : "asr-haloed", p, texts[i], { style: tint(colour) }),
    ),
  span({ x, colour }, _, { toX, box }) {
    const place = { ...box, x: toX(x[0]), width: toX(x[1]) - toX(x[0]) };
    return svg("rect", { class: "asr-tint", ...place, style: tint(colour) });
  },
  box(layer, points) {
    const [[left, low], [right], [, high]] = points;
    const middle = [[(left + right) / 2, (low + high) / 2]];
    const fits = textWidth(layer.texts[0]) < right - left;
    return [LAYERS.area(layer, points), fits && LAYERS.words(layer, middle)];
  },
  image(layer, _, { box }) {
    const image = picture(layer.picture, box, "asr-strip");
    image.setAttribute("style", tint(layer.colour));
    return image;
  },
};
