// The empty grid that the stepper and the path drawer both draw on.

import { shorten, svg, ticks } from "../panel/dom.js";
import { FOOTER_ROW, LONGEST_LABEL, POSITION, STRIP } from "./layout.js";
import { picture } from "../charts/picture.js";

export function label(className, [x, y], text, more = {}) {
  return svg("text", { class: className, x, y, ...more }, text);
}

/** The title of an upright axis. */
export function sideways([x, y], title) {
  return label("asr-axis", [0, 0], title, { transform: `translate(${x} ${y}) rotate(-90)` });
}

export function line(className, points) {
  return svg("polyline", { class: className, points: points.join(" ") });
}

function shownLabels(labels, labelled) {
  const all = labels.map((text, index) => [index, text]);
  if (labelled || labels.length < 8) return all;
  return [1, ...ticks(2, labels.length, 8)].map((count) => all[count - 1]).filter(Boolean);
}

export function columnAxis({ title, labels, positions, strip }, layout) {
  const { left, right, bottom, width, labelled, footer } = layout;
  const base = bottom + (strip ? STRIP : 0) + 17;
  const letters = labelled ? Math.max(2, Math.floor(width / 8)) : LONGEST_LABEL;
  const box = { x: left, y: bottom + 3, width: right - left, height: STRIP - 3 };
  return svg(
    "g",
    { class: "asr-test" },
    strip && picture(strip, box, "asr-strip"),
    shownLabels(labels, labelled).map(([t, text]) => [
      label("asr-tick", [layout.x(t + 0.5), base], shorten(text, letters)),
      label("asr-position", [layout.x(t + 0.5), base + POSITION + 1], positions[t]),
    ]),
    label("asr-axis", [(left + right) / 2, bottom + layout.below - 14], title),
    footer.map(([name], index) => label("asr-footer-name", footerPlace(layout, -1, index), name)),
  );
}

export function footerPlace(layout, column, index) {
  const x = column < 0 ? layout.left - 8 : layout.x(column + 0.5);
  return [x, layout.bottom + layout.below + 10 + index * FOOTER_ROW];
}

export function rowAxis({ title, labels, positions, strip, groups }, layout) {
  const { left, top, bottom, labelled, rowLabels } = layout;
  const edge = left - (strip ? STRIP : 0) - 8;
  const box = { x: left - STRIP, y: top, width: STRIP - 3, height: bottom - top };
  const rows = groups.length && !labelled ? [] : shownLabels(labels, labelled);
  return svg(
    "g",
    { class: "asr-reference" },
    strip && picture(strip, box, "asr-strip"),
    rows.map(([r, text]) => [
      label("asr-tick asr-end", [edge, layout.y(r + 0.5)], shorten(text, LONGEST_LABEL)),
      label("asr-position", [edge - rowLabels + POSITION, layout.y(r + 0.5)], positions[r]),
    ]),
    mergeNeighbours(groups).map(([name, first, end]) => {
      const place = [edge - (labelled ? rowLabels - 2 : 0), layout.y((first + end) / 2)];
      return label("asr-group asr-end", place, shorten(name, LONGEST_LABEL));
    }),
    sideways([11, (top + bottom) / 2], title),
  );
}

/** Several templates of one word share a name. */
function mergeNeighbours(groups) {
  const merged = [];
  for (const [name, first, end] of groups) {
    if (merged.at(-1)?.[0] === name) merged.at(-1)[2] = end;
    else merged.push([name, first, end]);
  }
  return merged;
}

function outsideWindow(inside, layout) {
  const parts = inside.map(([first, end], t) => {
    const block = (low, high) =>
      `M${layout.x(t)} ${layout.y(low)}h${layout.width}V${layout.y(high)}h${-layout.width}z`;
    return block(0, first) + block(end, layout.rows);
  });
  const stairs = (side) =>
    inside.flatMap((range, t) => [t, t + 1].map((edge) => [layout.x(edge), layout.y(range[side])]));
  return [
    svg("path", { class: "asr-outside", d: parts.join("") }),
    [0, 1].map((side) => line("asr-window", stairs(side))),
  ];
}

function rules({ y }, layout) {
  const { left, right, top, bottom, columns, rows, labelled } = layout;
  const across = (r) => `M${left} ${layout.y(r)}H${right}`;
  const upward = (t) => `M${layout.x(t)} ${top}V${bottom}`;
  const every = (count, draw) => Array.from({ length: count + 1 }, (_, i) => draw(i)).join("");
  const border = [across(0), across(rows), upward(0), upward(columns)].join("");
  const thin = labelled ? every(rows, across) + every(columns, upward) : border;
  const dividers = y.groups.slice(1).map(([, first]) => across(first));
  return [
    svg("path", { class: "asr-rules", d: thin }),
    svg("path", {
      class: labelled ? "asr-dividers" : "asr-dividers asr-fine",
      d: dividers.join(""),
    }),
  ];
}

export function drawGrid(frame, layout) {
  const { left, right, top, bottom } = layout;
  const box = { x: left, y: top, width: right - left, height: bottom - top };
  return [
    picture(frame.shade, box, layout.labelled ? "asr-shade asr-faint" : "asr-shade"),
    rules(frame, layout),
    frame.inside && outsideWindow(frame.inside, layout),
    columnAxis(frame.x, layout),
    rowAxis(frame.y, layout),
  ];
}

/** Fit a picture to its grid, without letting a small grid grow. */
export function sizeTo(element, { size: [width, height] }) {
  element.setAttribute("viewBox", `0 0 ${width} ${height}`);
  element.style.width = `${width}px`;
}

/** The outline of an arrow from one point to another. */
export function arrow([x0, y0], [x1, y1], head) {
  const angle = Math.atan2(y1 - y0, x1 - x0);
  const barb = (turn) => [x1 - head * Math.cos(angle + turn), y1 - head * Math.sin(angle + turn)];
  return `M${x0} ${y0}L${x1} ${y1}M${barb(0.55)}L${x1} ${y1}L${barb(-0.55)}`;
}
