// Calls from one widget to its half in Python.

import { uniqueId } from "./dom.js";

const SLOW_MS = 500;
const SILENT_MS = 30_000;
const IN_PAGE = {
  silent: "Python is still working. A long recording can take minutes in a browser.",
  gone: "This widget cannot reach Python. Reload the page.",
};
const IN_DASHBOARD = {
  silent: "Python has not answered yet. If it has stopped, reload the page.",
  gone: "This page has lost its Python process, so this widget cannot answer. Reload the page.",
};
const IN_NOTEBOOK = {
  silent: "Python has not answered yet. Another cell may be running, or the kernel has stopped.",
  gone:
    "The kernel was restarted or stopped, so this widget cannot answer. Run the cells above it " +
    "again, and then its own cell.",
};

function wording(model) {
  if (model.get("_form").inBrowser) return IN_PAGE;
  return document.body.dataset.voila ? IN_DASHBOARD : IN_NOTEBOOK;
}

/**
 * A live site may give a call back, with the `trouble` that it met. That call is held, and is sent
 * again before the next one, or at `retry`. `showTrouble` gets the sentence, or "" when it is over.
 */
export function connect(model, showActivity, showTrouble) {
  const words = wording(model);
  const waiting = new Map();
  let held = [];

  function watch(call) {
    call.timers?.forEach(clearTimeout);
    call.timers = [setTimeout(() => showActivity(words.silent), SILENT_MS)];
  }

  function stopWaiting(call) {
    call.timers.forEach(clearTimeout);
    waiting.delete(call.message.id);
    if (waiting.size === 0) showActivity("");
  }

  function giveUp(call) {
    stopWaiting(call);
    call.reject(new Error(words.gone));
  }

  function send(call) {
    watch(call);
    call.timers.push(setTimeout(() => showActivity("Working…"), SLOW_MS));
    waiting.set(call.message.id, call);
    try {
      model.send(call.message, undefined, call.buffers);
    } catch {
      giveUp(call); // Jupyter throws if the widget's kernel is gone.
    }
  }

  function retry() {
    if (held.length === 0) return;
    showTrouble("");
    held.splice(0).forEach(send);
  }

  /** End the held calls of this method without an answer, since a newer one will replace them. */
  function drop(method) {
    const dropped = held.filter(({ message }) => message.method === method);
    held = held.filter((call) => !dropped.includes(call));
    if (held.length === 0) showTrouble("");
    for (const call of dropped) call.resolve({});
  }

  function receive(message, buffers) {
    if (message.mayRetry) return retry();
    const call = waiting.get(message.id);
    if (!call) return;
    if (message.progress) {
      watch(call);
      showActivity(message.progress, message.share);
      return;
    }
    stopWaiting(call);
    if (message.trouble) {
      held.push(call);
      showTrouble(message.trouble);
    } else if (message.error) call.reject(new Error(message.error));
    else call.resolve({ ...message, buffers });
  }

  function call(method, parameters, buffers = []) {
    retry();
    return new Promise((resolve, reject) => {
      const message = { id: uniqueId(), method, arguments: parameters };
      send({ message, buffers, resolve, reject });
    });
  }

  model.on("msg:custom", receive);
  // Jupyter raises this when the kernel restarts. The calls that are out will get no answer.
  model.on("comm_live_update", () => waiting.forEach(giveUp));
  return { call, retry, drop };
}
