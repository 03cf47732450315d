// Draws the charts of charts.py. An axis that names a setting can be dragged along.

import { fill, html, onDrag, pointIn, svg, ticks, written } from "../panel/dom.js";
import { label, sideways } from "../stepper/grid.js";
import { picture } from "./picture.js";

const FULL_WIDTH = 1038;
const MARGIN = { left: 62, right: 12, top: 26, bottom: 44 };

const tint = (colour) => `color: var(--asr-${colour})`;

function stroke(d, { weight, colour }, cap) {
  const attributes = { d, "stroke-width": weight, "stroke-linecap": cap, style: tint(colour) };
  return svg("path", { class: "asr-stroke", ...attributes });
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
const LAYERS = {
  line: (layer, points) =>
    stroke(
      points.map((p, i) => (p ? `${points[i - 1] ? "L" : "M"}${p}` : "")).join(""),
      layer,
      "round",
    ),
  dots: (layer, points) => stroke(points.map((p) => (p ? `M${p}h0` : "")).join(""), layer, "round"),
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
  image(layer, _, { box }) {
    const image = picture(layer.picture, box, "asr-strip");
    image.setAttribute("style", tint(layer.colour));
    return image;
  },
};

function geometry({ title, x, y, layers, width, height }) {
  const top = title || layers.some((layer) => layer.name) ? MARGIN.top : 8;
  const size = [width * FULL_WIDTH, height];
  const left = MARGIN.left + (y.high < -10 && y.high - y.low < 10 ? 14 : 0); // as for −12.5
  const box = { x: left, y: top, width: size[0] - left - MARGIN.right };
  box.height = height - top - (x.title ? MARGIN.bottom : 6);
  const round = (pixels) => Math.round(10 * pixels) / 10;
  return {
    size,
    box,
    toX: (value) => round(box.x + ((value - x.low) / (x.high - x.low)) * box.width),
    toY: (value) => round(box.y + ((y.high - value) / (y.high - y.low)) * box.height),
    fromX: (pixel) => x.low + ((pixel - box.x) / box.width) * (x.high - x.low),
    fromY: (pixel) => y.high - ((pixel - box.y) / box.height) * (y.high - y.low),
  };
}

function axes({ x, y }, { box, toX, toY }) {
  const [right, bottom] = [box.x + box.width, box.y + box.height];
  const marks = ({ low, high, ticks: given }, count) =>
    given ?? ticks(Math.min(low, high), Math.max(low, high), count);
  const [across, up] = [
    marks(x, box.width / 55),
    marks(y, Math.max(2.5, box.height / (box.height > 200 ? 36 : 22))),
  ];
  return [
    svg("rect", { class: "asr-rules", ...box }),
    svg("path", { class: "asr-rules", d: across.map((v) => `M${toX(v)} ${bottom}v4`).join("") }),
    svg("path", {
      class: "asr-rules asr-light",
      d: up.map((v) => `M${box.x} ${toY(v)}H${right}`).join(""),
    }),
    x.title && across.map((value) => label("asr-tick", [toX(value), bottom + 13], written(value))),
    up.map((value) => label("asr-tick asr-end", [box.x - 5, toY(value)], written(value))),
    label("asr-axis", [box.x + box.width / 2, bottom + 32], x.title),
    sideways([9, box.y + box.height / 2], y.title),
  ];
}

function heading({ title, layers }, { box }) {
  const keys = layers
    .filter((layer) => layer.name)
    .map(({ kind, name, colour }) =>
      svg(
        "tspan",
        {},
        "\u2003",
        svg("tspan", { style: tint(colour) }, kind === "line" ? "━ " : "● "),
        name,
      ),
    );
  return [
    label("asr-heading", [box.x, 12], title),
    label("asr-key asr-end", [box.x + box.width, 12], keys),
  ];
}

export function chart({ settings, change, snapped, frozen }) {
  const element = svg("svg", { class: "asr-chart", role: "img" });
  const handle = svg("g", { class: "asr-threshold" });
  let [data, place, held] = [null, null, null];
  const spot = ([xName, yName]) => [place.toX(settings[xName]), place.toY(settings[yName])];

  function showHandle() {
    const [{ x, y, handles }, { box }] = [data, place];
    if (handles.length) {
      const rings = handles.map((one) => {
        const [cx, cy] = spot(one);
        return svg("circle", { class: "asr-point asr-ring", cx, cy, r: 12, style: tint(one[2]) });
      });
      return fill(handle, rings);
    }
    const within = (value, first, length) => Math.max(first, Math.min(first + length, value));
    const cx = x.setting && within(place.toX(settings[x.setting] / x.factor), box.x, box.width);
    const cy = y.setting && within(place.toY(settings[y.setting] / y.factor), box.y, box.height);
    if (cx && cy) return fill(handle, svg("circle", { class: "asr-point", cx, cy, r: 10 }));
    const d = cx ? `M${cx} ${box.y}v${box.height}` : `M${box.x} ${cy}h${box.width}`;
    const knob = { cx: cx || box.x + box.width, cy: cy || box.y + 6, r: 7 };
    fill(handle, (cx || cy) && [svg("path", { d }), svg("circle", knob)]);
  }

  function drag(event) {
    const point = pointIn(element, event);
    if (event.type === "pointerdown") {
      const away = (one) => Math.hypot(spot(one)[0] - point.x, spot(one)[1] - point.y);
      held = data.handles.toSorted((a, b) => away(a) - away(b))[0];
    }
    const moves = [
      [held ? { setting: held[0], factor: 1 } : data.x, place.fromX(point.x)],
      [held ? { setting: held[1], factor: 1 } : data.y, place.fromY(point.y)],
    ];
    for (const [{ setting, factor }, value] of moves.filter(([scale]) => scale.setting)) {
      const wanted = snapped(setting, value * factor);
      if (wanted !== settings[setting]) change(setting, wanted);
    }
    showHandle();
  }

  function update(next) {
    [data, place] = [next, geometry(next)];
    const { box, toX, toY } = place;
    const drawn = data.layers.map((layer) => {
      const points = layer.y.map((y, i) =>
        y === null || layer.x[i] === null ? null : [toX(layer.x[i]), toY(y)],
      );
      return LAYERS[layer.kind](layer, points, place);
    });
    const clipped = svg(
      "svg",
      { ...box, viewBox: `${box.x} ${box.y} ${box.width} ${box.height}` },
      drawn,
    );
    element.setAttribute("viewBox", `0 0 ${place.size.join(" ")}`);
    element.setAttribute(
      "aria-label",
      data.description ?? `${data.title} ${data.y.title} against ${data.x.title || "time"}`.trim(),
    );
    const handled = data.x.setting || data.y.setting || data.handles.length;
    element.classList.toggle("asr-handled", Boolean(handled) && !frozen);
    fill(element, axes(data, place), clipped, heading(data, place), handle);
    showHandle();
    return place;
  }

  if (!frozen) onDrag(element, drag);
  return { element, update };
}

export function charts(context) {
  const element = html("div", { class: "asr-charts" });
  const shown = [];
  function update(data) {
    data.charts.forEach((one, index) => {
      if (!shown[index]) element.append((shown[index] = chart(context)).element);
      shown[index].update(one);
      shown[index].element.style.width = `${99.9 * one.width}%`;
    });
    shown.splice(data.charts.length).forEach((extra) => extra.element.remove());
  }
  return { element, update };
}
