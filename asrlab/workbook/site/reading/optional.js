// A section whose heading starts "Optional: " is set apart, and can be folded away.

import { html } from "../../ui/panel/dom.js";
import { parts, sections } from "./outline.js";

const PREFIX = "Optional: ";
const folds = [];

function makeFoldable({ heading, level, name }, index) {
  if (!name.startsWith(PREFIX)) return;
  const next = sections.slice(index + 1).find((one) => one.level <= level)?.heading;
  const inside = parts.slice(parts.indexOf(heading) + 1, next && parts.indexOf(next));
  const end = html("p", { class: "optional-end" }, "End of the optional section");
  const toggle = html("button", { type: "button", class: "optional-fold" });
  function show(isOpen) {
    for (const part of [...inside, end]) part.classList.toggle("folded", !isOpen);
    toggle.textContent = isOpen ? "Fold this section away" : "Show this section";
    toggle.setAttribute("aria-expanded", isOpen);
  }
  toggle.addEventListener("click", () => show(end.matches(".folded")));
  heading.classList.add("optional");
  heading.after(toggle);
  next?.before(end);
  show(true);
  folds.push({ members: [heading, ...inside], show });
}

export const foldOptional = () => sections.forEach(makeFoldable);

export function unfold(element) {
  for (const { members, show } of folds) {
    if (members.some((part) => part.contains(element))) show(true);
  }
}
