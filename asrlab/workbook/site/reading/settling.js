// Work that the reader does not need at once waits until the widgets are drawn.

const LOOK_MS = 300;
const LONGEST_MS = 8000; // A page may have no widget, or a slow cell.

export async function settled() {
  const count = (selector) => document.querySelectorAll(selector).length;
  let start = performance.now();
  for (let before = -1; performance.now() - start < LONGEST_MS;) {
    const widgets = count(".asr");
    if (count("#loading")) start = performance.now(); // On a slow computer, Voila is still starting.
    if (widgets > 0 && widgets === before && !count(".voila-skeleton-container")) break;
    before = widgets;
    await new Promise((resolve) => setTimeout(resolve, LOOK_MS));
  }
  document.body.dataset.settled = "";
  dispatchEvent(new Event("asrlab-settled"));
}
