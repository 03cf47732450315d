// A chapter as one flat list of parts, since a section may start and end in the middle of a cell.

import { html } from "../../ui/panel/dom.js";

export const column = document.querySelector("#rendered_cells > div");

// A displayed formula is bare text until it is set, and text cannot be hidden.
for (const prose of column.querySelectorAll(".jp-RenderedMarkdown")) {
  for (const node of [...prose.childNodes]) {
    if (node instanceof Text && node.data.trim()) node.replaceWith(html("div", {}, node.data));
  }
}

export const parts = [
  ...column.querySelectorAll(".jp-RenderedMarkdown > *, .jp-Cell:not(:has(.jp-RenderedMarkdown))"),
];

export const sections = parts
  .filter((part) => part.matches("h1, h2, h3"))
  .map((heading) => ({
    heading,
    level: Number(heading.tagName[1]),
    name: heading.textContent.replace(/[¶$\\]/g, ""),
  }));

export function sectionOf(node) {
  const follows = ({ heading }) =>
    heading === node || heading.compareDocumentPosition(node) & Node.DOCUMENT_POSITION_FOLLOWING;
  return sections.findLast(follows);
}
