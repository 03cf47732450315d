// The learner draws a path. Python prices it.

import { button, fill, html, onDrag, pointIn, svg } from "../../ui/panel/dom.js";
import { onKeys } from "../../ui/panel/keys.js";
import { repeatable } from "../../ui/panel/presses.js";
import { drawGrid, label, line, rowAxis, sizeTo } from "../../ui/stepper/grid.js";
import { layOut, typeSize } from "../../ui/stepper/layout.js";
import { fitted, reveal, scroller } from "../../ui/stepper/room.js";

const DESCRIPTION = "The grid. The right and up arrow keys and D for diagonal extend your path.";

export default function drawing({ settings, change, frozen }) {
  let [frame, layout] = [null, null];
  const picture = svg("svg", { class: "asr-grid asr-drawable", tabindex: 0, role: "img" });
  const [best, own] = [svg("g"), svg("g")];
  const summary = html("p", { class: "asr-note asr-result", role: "status" });

  function setPath(path) {
    showOwn(path);
    reveal(picture, layout.box(path.at(-1)), layout.left);
    change("path", path);
  }

  function showOwn(path) {
    fill(own, line("asr-path asr-broad asr-own", [path[0], ...path].map(layout.centre)));
  }

  function extend(across, up) {
    const [t, r] = settings.path.at(-1);
    if (t + across >= layout.columns || r + up >= layout.rows) return;
    setPath([...settings.path, [t + across, r + up]]);
  }

  /** Go back until `target` lies ahead, then walk to it. */
  function drawTo(event) {
    const point = pointIn(picture, event);
    const target = layout.cellAt(point);
    if (!target || String(target) === String(settings.path.at(-1))) return;
    const [x, y] = layout.centre(target);
    // A diagonal drag clips the corners of the cells beside it, and does not mean them.
    const offCentre = Math.abs(point.x - x) / layout.width + Math.abs(point.y - y) / layout.height;
    if (event.type === "pointermove" && offCentre > 0.5) return;
    const path = settings.path.filter(([t, r]) => t <= target[0] && r <= target[1]);
    while (String(path.at(-1)) !== String(target)) {
      path.push(path.at(-1).map((index, axis) => Math.min(index + 1, target[axis])));
    }
    setPath(path);
  }

  const keys = {
    ArrowRight: () => extend(1, 0),
    ArrowUp: () => extend(0, 1),
    d: () => extend(1, 1),
    Backspace: () => setPath(settings.path.slice(0, Math.max(1, settings.path.length - 1))),
  };
  const buttons = [
    [button("Across", keys.ArrowRight), button("Diagonal", keys.d), button("Up", keys.ArrowUp)],
    [button("Undo", keys.Backspace), button("Start again", () => setPath([[0, 0]]))],
  ];
  const side = html(
    "div",
    { class: "asr-working" },
    buttons.map((row) => html("div", { class: "asr-row asr-input" }, row.map(repeatable))),
    summary,
    html("p", {}, "Each number is a local distance. The best path appears when yours is finished."),
  );
  const element = html("div", { class: "asr-stage" }, scroller(picture), side);
  const redraw = fitted(element, draw);

  function draw(room) {
    layout = layOut(frame, room);
    sizeTo(picture, layout);
    const type = { "font-size": typeSize(frame.local.flat(), layout.width - 6, 20) };
    const distances = frame.local.map((column, t) =>
      column.map((text, r) => label("asr-value", layout.centre([t, r]), text, type)),
    );
    fill(picture, drawGrid(frame, layout), own, best, distances, rowAxis(frame.y, layout));
    showPaths();
  }

  function showPaths() {
    showOwn(settings.path);
    fill(best, frame.best.length > 0 && line("asr-path", frame.best.map(layout.centre)));
  }

  function update(next) {
    frame = next;
    summary.textContent = frame.summary;
    if (layout) showPaths();
    else redraw();
  }

  picture.setAttribute("aria-label", DESCRIPTION);
  if (!frozen) {
    onDrag(picture, drawTo);
    onKeys(element, keys);
  }
  return { element, update };
}
