// The buttons, scrubber and keys that every stepper shares.

import { fill, html, icon, iconButton, setAttributes, setOptions } from "../panel/dom.js";
import { repeatable } from "../panel/presses.js";
import { MOST_PRESSES, tour } from "./tour.js";

const UNITS = [
  ["cell", "by cell"],
  ["column", "by column"],
];
const SLOWEST_TICK_MS = 900;
const FASTEST_TICK_MS = 30;
const WHOLE_RUN_MS = 30_000;

/**
 * A position runs from `first` to `last`. `columnEnds` are the positions at which a column is full.
 * Without `onPredict` there is no grid, and the caller places the scrubber.
 * With `areExamples`, the positions are not the steps of one run, and a clicker shows only a few.
 */
export function transport(onMove, onPredict, first = 0, areExamples = false) {
  let [position, last, columnEnds, timer, leastTick] = [first, first, [], null, 0];
  let opening = null;
  const unit = setOptions(html("select", { "aria-label": "Step size" }), UNITS);
  const scrubber = html("input", { type: "range", min: first, "aria-label": "Step" });
  const predict = html("input", { type: "checkbox", onchange: () => onPredict(predict.checked) });
  const play = iconButton("play", "Play", toggle);

  const announce = () => scrubber.dispatchEvent(new Event("asr-stepped", { bubbles: true }));

  function moveTo(target) {
    position = Math.max(first, Math.min(last, target));
    scrubber.value = position;
    onMove(position);
    announce();
  }

  function neighbour(direction, byColumn) {
    if (!byColumn) return position + direction;
    if (direction > 0) return columnEnds.find((end) => end > position) ?? position + 1;
    if (position > (columnEnds.at(-1) ?? 0)) return position - 1;
    return columnEnds.findLast((end) => end < position) ?? 0;
  }

  /** The lecture view reads its stops here. Predict asks for every cell, so it skips none. */
  function offerTour() {
    const run = { first, last, columnEnds, opening };
    const isAboutCells = columnEnds.length > 0 && opening < last;
    let mostPresses = isAboutCells ? MOST_PRESSES.detailed : MOST_PRESSES.brief;
    if (predict.checked) mostPresses = Infinity;
    if (areExamples) {
      run.first = opening;
      run.last = Math.min(last, opening + MOST_PRESSES.examples);
    }
    let stops = tour(run, mostPresses);
    if (unit.value === "column") stops = [...new Set([first, ...columnEnds, last])];
    scrubber.dataset.tour = JSON.stringify({ stops, opening });
    announce();
  }

  function showPlaying(playing) {
    const label = playing ? "Pause" : "Play";
    setAttributes(fill(play, icon(label.toLowerCase())), { "aria-label": label, title: label });
  }

  function pause() {
    if (timer === null) return;
    clearTimeout(timer);
    timer = null;
    showPlaying(false);
  }

  function tick() {
    const byColumn = unit.value === "column";
    moveTo(neighbour(1, byColumn));
    const delay = WHOLE_RUN_MS / (byColumn ? last - columnEnds.at(-1) + columnEnds.length : last);
    const least = byColumn || position > columnEnds.at(-1) ? 0 : leastTick;
    const wait = Math.max(FASTEST_TICK_MS, least, Math.min(SLOWEST_TICK_MS, delay || 0));
    timer = setTimeout(tick, wait);
    if (position === last || !element.isConnected) pause();
  }

  function toggle() {
    if (timer !== null) return pause();
    showPlaying(true);
    if (position < last) return tick();
    moveTo(first);
    timer = setTimeout(tick, SLOWEST_TICK_MS); // The start is a step too, so let it be seen.
  }

  function jump(target) {
    pause();
    moveTo(target);
  }

  const step = (direction, byColumn) =>
    jump(neighbour(direction, byColumn || unit.value === "column"));
  scrubber.addEventListener("input", () => jump(Number(scrubber.value)));
  for (const choice of [unit, predict]) choice.addEventListener("change", offerTour);
  const element = html(
    "div",
    { class: "asr-row asr-transport" },
    iconButton("first", "First", () => jump(first)),
    repeatable(iconButton("back", "Back", () => step(-1))),
    play,
    repeatable(iconButton("next", "Next", () => step(1))),
    iconButton("last", "Last", () => jump(last)),
    onPredict && [
      unit,
      scrubber,
      html("label", { class: "asr-field" }, predict, html("span", {}, "Predict")),
    ],
  );
  const keys = {
    ArrowRight: (event) => step(1, event.shiftKey),
    ArrowLeft: (event) => step(-1, event.shiftKey),
    PageDown: () => step(1), // A presenter's clicker sends these two.
    PageUp: () => step(-1),
    Home: () => jump(first),
    End: () => jump(last),
    " ": toggle,
  };

  /** Playing gives each cell at least `cellTime` ms, so that its animation can finish. */
  function load(run, start, cellTime) {
    ({ last, columnEnds, opening } = run);
    leastTick = cellTime;
    scrubber.max = last;
    predict.disabled = columnEnds.length === 0;
    offerTour();
    jump(start);
  }

  /** Take up a position and an end that were set elsewhere, and go on playing. */
  function follow(target, lastPosition) {
    [position, last] = [target, lastPosition];
    opening ??= position;
    scrubber.max = last;
    scrubber.value = position;
    offerTour();
  }

  return { element, scrubber, keys, load, jump, follow };
}
