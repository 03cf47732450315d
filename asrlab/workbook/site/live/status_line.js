// The line that tells the state of the page's Python, wherever the page is scrolled to.

import { button, fill, html } from "../../ui/panel/dom.js";

const READY = "Python is ready. It runs in this browser, so your voice stays on this device.";
const READY_MS = 4000;

export function statusLine() {
  const label = html("span", { role: "status" });
  const bar = html("progress", { "aria-label": "Python" });
  const line = html("p", { class: "python-progress" });
  document.querySelector("main").append(line);
  let timer;

  function enter(state, ...parts) {
    clearTimeout(timer);
    document.body.dataset.python = state;
    fill(line, parts);
  }

  return {
    /** A `share` below 0 is not known. */
    loading(text, share) {
      if (!bar.isConnected) enter("loading", label, bar);
      if (label.textContent !== text) label.textContent = text;
      if (share >= 0) bar.value = share;
      else bar.removeAttribute("value");
    },
    ready() {
      enter("ready", fill(label, READY));
      timer = setTimeout(fill, READY_MS, line);
    },
    failed(text, action, onAction) {
      const close = button("Close", () => fill(line));
      enter("failed", html("span", { role: "alert" }, text), button(action, onAction), close);
    },
  };
}
