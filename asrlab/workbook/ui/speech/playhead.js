// A line that moves along a chart while its recording plays.

import { boxOf, html } from "../panel/dom.js";

const SAME_SECONDS = 0.06; // Rebuilt speech may be a frame or two shorter than its original.

/** `span()` gives the times at the ends of the plot, and `plot()` its place on the screen. */
export function playhead({ signal }, span, plot) {
  const element = html("div", { class: "asr-playhead", hidden: true });
  let followed = null;

  function follow({ target, detail: { sound, start } }) {
    if (!target.contains(element)) return;
    const [first, last] = span();
    if (start === undefined && Math.abs(sound.duration - (last - first)) > SAME_SECONDS) return;
    followed = sound;
    (function move() {
      if (followed !== sound) return;
      const share = ((start ?? first) + sound.currentTime - first) / (last - first);
      const [box, own] = [plot(), boxOf(element.parentNode)];
      element.hidden = sound.paused || !box || share < 0 || share > 1;
      if (sound.paused || !box) return;
      element.style.left = `${box.left - own.left + share * box.width}px`;
      element.style.height = `${box.bottom - own.top}px`;
      requestAnimationFrame(move);
    })();
  }

  document.addEventListener("asr-play", follow, { capture: true, signal });
  return element;
}
