// Draws the charts of charts.py, at the width that they are given, so that text keeps its size.
// An axis that names a setting can be dragged along.

import { fill, html, onDrag, pointIn, setAttributes, svg, ticks, written } from "../panel/dom.js";
import { label, sideways } from "../stepper/grid.js";
import { LAYERS, textWidth, tint } from "./layers.js";

const FULL_WIDTH = 1038;
const MARGIN = { left: 62, right: 12, top: 8, bottom: 44 };
const LINE = 18;
const DRIFT = { lag: 0.15, longest: 0.4 }; // seconds

/** The items in as few lines as hold them. */
function wrapped(items, room, widthOf) {
  const lines = [];
  for (const item of items) {
    if (lines.length && widthOf([...lines.at(-1), item]) <= room) lines.at(-1).push(item);
    else lines.push([item]);
  }
  return lines;
}

/** The lines of the title and of the key, which share one if there is room. */
function headingLines({ title, layers }, room) {
  const keyWidth = (keys) => keys.reduce((sum, { name }) => sum + 0.9 * textWidth(name) + 34, 0);
  const named = layers.filter((layer) => layer.name);
  const titles = wrapped(title.split(" ").filter(Boolean), room, (all) => textWidth(all.join(" ")));
  const keys = wrapped(named, room, keyWidth);
  const keysFrom = textWidth(title) + keyWidth(named) <= room ? 0 : titles.length;
  return { titles, keys, keysFrom, count: Math.max(titles.length, keysFrom + keys.length) };
}

function geometry(data, width) {
  const { x, y, bare } = data;
  const left = bare ? 0 : MARGIN.left + (y.high < -10 && y.high - y.low < 10 ? 14 : 0); // as for −12.5
  const [sides, below] = bare ? [0, 0] : [left + MARGIN.right, x.title ? MARGIN.bottom : 6];
  const lines = headingLines(data, width - sides);
  const box = { x: left, y: MARGIN.top + LINE * lines.count, width: width - sides };
  box.height = data.height - MARGIN.top - (lines.count && LINE) - below;
  if (data.keepsShape) box.height *= box.width / (data.width * FULL_WIDTH - sides);
  const size = [width, box.y + box.height + below];
  const round = (pixels) => Math.round(10 * pixels) / 10;
  return {
    size,
    box,
    lines,
    toX: (value) => round(box.x + ((value - x.low) / (x.high - x.low)) * box.width),
    toY: (value) => round(box.y + ((y.high - value) / (y.high - y.low)) * box.height),
    fromX: (pixel) => x.low + ((pixel - box.x) / box.width) * (x.high - x.low),
    fromY: (pixel) => y.high - ((pixel - box.y) / box.height) * (y.high - y.low),
  };
}

function axes({ x, y }, { box, toX, toY }) {
  const [middle, right, bottom] = [box.x + box.width / 2, box.x + box.width, box.y + box.height];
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
    label("asr-axis", [Math.min(middle, right - 0.45 * textWidth(x.title)), bottom + 32], x.title),
    sideways([9, box.y + box.height / 2], y.title),
  ];
}

function heading({ box, lines }) {
  const sign = (kind) => ({ line: "━ ", arrows: "→ ", area: "■ " })[kind] ?? "● ";
  const key = ({ kind, name, colour }) =>
    svg("tspan", {}, "\u2003", svg("tspan", { style: tint(colour) }, sign(kind)), name);
  return [
    lines.titles.map((words, row) =>
      label("asr-heading", [box.x, 12 + LINE * row], words.join(" ")),
    ),
    lines.keys.map((keys, row) =>
      label(
        "asr-key asr-end",
        [box.x + box.width, 12 + LINE * (lines.keysFrom + row)],
        keys.map(key),
      ),
    ),
  ];
}

/** Slide the layers with the microphone's clock, until the next picture comes or is overdue. */
function drift(layers, { toX }, heardAt) {
  if (matchMedia("(prefers-reduced-motion)").matches) return;
  const at = (seconds) => `translateX(${toX(DRIFT.lag - seconds) - toX(0)}px)`;
  const timing = { duration: 1000 * DRIFT.longest, fill: "both" };
  layers.animate({ transform: [at(0), at(DRIFT.longest)] }, timing).startTime = heardAt;
}

/** `onDraw` hears where the chart has put its axes, after new data or a new width. */
export function chart({ settings, change, snapped, frozen, take }, onDraw = () => {}) {
  const element = svg("svg", { class: "asr-chart", role: "img" });
  const handle = svg("g", { class: "asr-threshold" });
  let [data, place, held, width] = [null, null, null, 0];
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
    [data, place] = [next, geometry(next, width || next.width * FULL_WIDTH)];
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
      data.now ? svg("g", {}, drawn) : drawn,
    );
    if (data.now) drift(clipped.firstChild, place, take.began + 1000 * data.now);
    element.setAttribute("viewBox", `0 0 ${place.size.join(" ")}`);
    element.setAttribute(
      "aria-label",
      data.description ?? `${data.title} ${data.y.title} against ${data.x.title || "time"}`.trim(),
    );
    const handled = data.x.setting || data.y.setting || data.handles.length;
    element.classList.toggle("asr-handled", Boolean(handled) && !frozen);
    fill(element, !data.bare && axes(data, place), clipped, heading(place), handle);
    showHandle();
    onDraw(place);
    return place;
  }

  // Drawing changes the height, which an observer may not do within its own call.
  new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width < 100) return; // It is hidden.
    width = contentRect.width;
    if (data && Math.abs(width - place.size[0]) > 0.5) requestAnimationFrame(() => update(data));
  }).observe(element);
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
      shown[index].element.style.setProperty("--share", one.width);
      shown[index].element.classList.toggle("asr-keeps-shape", one.keepsShape);
    });
    const scrolls = data.charts.some((one) => one.scrolls);
    element.classList.toggle("asr-scrolls", scrolls);
    setAttributes(element, { tabindex: scrolls && "0" });
    shown.splice(data.charts.length).forEach((extra) => extra.element.remove());
  }
  return { element, update };
}
