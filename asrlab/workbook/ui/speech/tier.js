// A row of words or phones along a time axis, as buttons that play them.

import { boxOf, html } from "../panel/dom.js";
import { onKeys } from "../panel/keys.js";

const LINE_PIXELS = 11;

/** `labels` are [text, start, end]. The row is one stop for Tab, and the arrows move along it. */
export function tier(name, labels, [first, last], onPress) {
  const share = (time) => Math.max(0, Math.min(1, (time - first) / (last - first)));
  const buttons = labels.map(([text, start, end], index) => {
    const style = `left: ${100 * share(start)}%; width: ${100 * (share(end) - share(start))}%`;
    const about = `Play “${text}”`;
    const attributes = { style, title: about, "aria-label": about, tabindex: index ? -1 : 0 };
    const onclick = () => onPress(index);
    return html("button", { type: "button", ...attributes, onclick }, html("span", {}, text));
  });
  const element = html("div", { class: "asr-tier", role: "group", "aria-label": name }, buttons);
  onKeys(element, {
    ArrowLeft: ({ target }) => target.previousElementSibling?.focus(),
    ArrowRight: ({ target }) => target.nextElementSibling?.focus(),
  });

  let placed = "";

  /** Stand over a chart's plot. A text too wide for its box is turned, or else left out. */
  function alignWith(plot) {
    const left = plot.left - boxOf(element.parentNode).left;
    const place = `margin-left: ${left}px; width: ${plot.width}px`;
    if (place === placed) return;
    element.style.cssText = placed = place;
    buttons.forEach((one) => (one.dataset.fit = "turned"));
    const turned = buttons.map((one) => one.firstChild.offsetWidth);
    buttons.forEach((one) => (one.dataset.fit = "flat"));
    const fits = buttons.map(({ offsetWidth, offsetHeight, firstChild }, index) => {
      if (firstChild.offsetWidth <= offsetWidth) return "flat";
      return offsetWidth >= LINE_PIXELS && turned[index] <= offsetHeight ? "turned" : "none";
    });
    buttons.forEach((one, index) => (one.dataset.fit = fits[index]));
  }
  return { element, buttons, alignWith };
}

/** Where a chart's axes enclose its data. */
export function plotOf(chart) {
  const plot = chart?.querySelector("rect.asr-rules");
  return plot && boxOf(plot);
}
