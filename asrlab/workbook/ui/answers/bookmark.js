// Opens a practice widget at the problem that the learner had reached.

import { asJson, parse } from "./kept.js";
import { whenShelved } from "./shelving.js";

const isNumber = (text) => typeof text === "string" && /^\s*\d+\s*$/.test(text);

/** The number is kept beside the answers, and not among them, so it is never handed in. */
export function bookmarked(makeControl, spec, context) {
  const { name, bookmark, value: first } = spec;
  let shelf;

  // What is damaged or newer is left as it is. The answers report it, and any failure to store.
  function withKept(use) {
    try {
      use(parse(shelf.read(bookmark)));
    } catch {
      // The widget still works, and only opens at its first problem next time.
    }
  }

  function change(_, number) {
    context.change(name, number);
    if (!shelf || !isNumber(number)) return;
    withKept(({ answers, ...others }) => {
      const bookmarks = { ...others.bookmarks, [bookmark]: number };
      shelf.write(bookmark, asJson(answers, { ...others, bookmarks }));
    });
  }

  function open({ bookmarks }) {
    const number = bookmarks?.[bookmark];
    const isUntouched = context.settings[name] === first;
    if (isUntouched && isNumber(number) && number !== first) context.change(name, number);
  }

  const control = makeControl(spec, { ...context, change });
  if (context.frozen) return control; // Without Python, a page has only its first problem.
  whenShelved(control.element, context.signal, (found) => {
    shelf = found;
    withKept(open);
  });
  return control;
}
