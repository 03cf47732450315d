// Says that the microphone is on, wherever the page is scrolled to, with its level and a way out.

import { button, html } from "../panel/dom.js";

const METER_RANGE_DB = 60;
const METER_DECAY = 0.98;

let stopOther = null;

export function microphoneSign(stop) {
  const meter = html("meter", { "aria-label": "Microphone level", max: 1, high: 0.98, optimum: 0 });
  const clock = html("span", { class: "asr-reading" }, "0.0 s");
  const element = html("aside", { class: "asr asr-microphone", "aria-label": "Microphone" }, [
    html("span", { role: "status" }, "Microphone on"),
    meter,
    clock,
    button("Stop", stop, "stop"),
  ]);
  let peak = 0;

  function showLevel(blockPeak, seconds) {
    peak = Math.max(blockPeak, peak * METER_DECAY);
    const time = `${seconds.toFixed(1)} s`;
    if (time === clock.textContent) return; // Blocks come far more often than the eye can follow.
    meter.value = Math.max(0, 1 + (20 * Math.log10(peak)) / METER_RANGE_DB);
    clock.textContent = time;
  }

  /** Until `signal`. A page has one sign, and so one take at a time. */
  function show(signal) {
    stopOther?.();
    stopOther = stop;
    document.body.append(element);
    signal.addEventListener("abort", () => {
      stopOther = null;
      element.remove();
    });
  }
  return { showLevel, show };
}
