// A waveform with marked stretches and, if given, its energy under a threshold to drag.

import { fill, onDrag, pointIn, shorten, svg, ticks } from "./dom.js";
import { label, line, sideways } from "./grid.js";

const [WIDTH, LEFT, RIGHT] = [1000, 66, 990];
const WAVE = { middle: 72, reach: 44 };
const ENERGY = { top: 136, bottom: 316 };

export function waveform({ settings, change }) {
  const element = svg("svg", { class: "asr-chart", role: "img" });
  const threshold = svg("g", { class: "asr-threshold" });
  let energy = null;
  const heightOf = (level) => ENERGY.top + (level / energy.lowest) * (ENERGY.bottom - ENERGY.top);

  function showThreshold() {
    const y = heightOf(settings.threshold);
    fill(
      threshold,
      svg("path", { d: `M${LEFT} ${y}H${RIGHT}` }),
      svg("circle", { cx: RIGHT - 12, cy: y, r: 9 }),
      label(
        "asr-end",
        [RIGHT - 28, y - 13],
        `threshold ${settings.threshold} dB`.replace("-", "−"),
      ),
    );
  }

  function drag(event) {
    if (!energy) return;
    const share = (pointIn(element, event).y - ENERGY.top) / (ENERGY.bottom - ENERGY.top);
    change("threshold", Math.round(energy.lowest * Math.max(0, Math.min(1, share))) || 0);
    showThreshold();
  }

  function energyCurve(x) {
    const points = energy.values.map((level, i) => [
      x(energy.first + i * energy.step),
      heightOf(level),
    ]);
    showThreshold();
    return [
      ticks(energy.lowest, 0, 3).map((level) => [
        svg("path", { class: "asr-rules", d: `M${LEFT} ${heightOf(level)}H${RIGHT}` }),
        label("asr-tick asr-end", [LEFT - 8, heightOf(level)], String(level).replace("-", "−")),
      ]),
      sideways([12, (ENERGY.top + ENERGY.bottom) / 2], "energy (dB)"),
      line("asr-curve", points),
      threshold,
    ];
  }

  function update({ duration, peaks, spans, energy: given }) {
    energy = given;
    const x = (time) => LEFT + (time / duration) * (RIGHT - LEFT);
    const bottom = energy ? ENERGY.bottom : WAVE.middle + WAVE.reach + 4;
    const edge = (sign) =>
      peaks.map((peak, i) => [
        x(((i + 0.5) / peaks.length) * duration),
        WAVE.middle + sign * (0.5 + peak * WAVE.reach),
      ]);
    element.setAttribute("viewBox", `0 0 ${WIDTH} ${bottom + 50}`);
    element.setAttribute("aria-label", `A waveform of ${duration.toFixed(2)} seconds`);
    element.classList.toggle("asr-draggable", Boolean(energy));
    fill(
      element,
      spans.map(([start, end, word]) => {
        const width = Math.max(1, x(end) - x(start) - 2);
        return [
          svg("rect", { class: "asr-span", x: x(start) + 1, y: 0, width, height: bottom, rx: 4 }),
          label("asr-word", [x((start + end) / 2), 14], shorten(word, Math.ceil(width / 10))),
        ];
      }),
      svg("polygon", { class: "asr-wave", points: [...edge(1), ...edge(-1).reverse()].join(" ") }),
      sideways([12, WAVE.middle], "amplitude"),
      energy && energyCurve(x),
      ticks(0, duration, 10).map((time) => label("asr-tick", [x(time), bottom + 15], String(time))),
      label("asr-axis", [(LEFT + RIGHT) / 2, bottom + 38], "time (s)"),
    );
  }

  onDrag(element, drag);
  return { element, update };
}
