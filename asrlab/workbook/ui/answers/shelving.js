// Asks the page where a widget can keep things. kept.js describes the shelf that it gets.

/** Undefined if the page offers none, or if the element is not in the page. */
export function shelfOf(element) {
  const detail = {};
  element.dispatchEvent(new CustomEvent("asrlab-shelf", { bubbles: true, detail }));
  return detail.shelf;
}

/**
 * Only its place in the page tells a widget which notebook it is in, so it waits for that.
 * It asks at once, since JupyterLab may take a cell that is out of sight from the page.
 */
export function whenShelved(element, signal, use) {
  const placed = new ResizeObserver(() => {
    const shelf = shelfOf(element);
    if (!shelf) return;
    placed.disconnect();
    setTimeout(() => signal.aborted || use(shelf));
  });
  placed.observe(element);
}
