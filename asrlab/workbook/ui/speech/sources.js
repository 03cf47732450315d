// The menu of where speech comes from. A corpus is downloaded only once the learner agrees.

import { button, fill, html } from "../panel/dom.js";

export async function fetchCatalogue({ call }, source) {
  return (await call("catalogue", { source })).result;
}

/**
 * `offer` is the element that asks about a download. `showSource` sets the menu, and ends an offer.
 * If `load` fails, the menu goes back. If it has moved on meanwhile, nothing is chosen.
 */
export function sourceMenu(menu, { call, guarded }, { chosen, isLoaded, load, choose }) {
  const offer = html("div", { class: "asr-row asr-wide", role: "status" });

  function showSource(key) {
    if (offer.contains(document.activeElement)) menu.focus();
    fill(offer);
    menu.value = key;
  }

  const orGoBack = (action) =>
    guarded(async () => {
      const key = menu.value;
      showSource(key);
      try {
        await action(key);
      } catch (error) {
        if (menu.value === key) showSource(chosen().source);
        throw error;
      }
    });

  async function open(key) {
    if (!isLoaded(key)) await load(key);
    if (menu.value === key) choose(key);
  }

  async function openOrAsk(key) {
    const question = !isLoaded(key) && (await call("offer", { source: key })).result;
    if (menu.value !== key) return;
    if (!question) return open(key);
    const download = button(question.button, orGoBack(open), "save");
    const cancel = button("Cancel", () => showSource(chosen().source));
    fill(offer, html("span", {}, question.text), download, cancel);
  }

  menu.addEventListener("change", orGoBack(openOrAsk));
  return { offer, showSource };
}
