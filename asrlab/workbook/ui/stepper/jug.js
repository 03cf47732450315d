// One beer jug. Its foot stands on the origin, and its level runs from 0 to 1.

import { svg } from "../panel/dom.js";

export const JUG = { width: 42, height: 66 };
const [HALF, FOOT, DEPTH] = [JUG.width / 2, 6, 54];
const GLASS = `M${-HALF} ${-JUG.height}V-5q0 5 5 5H${HALF - 5}q5 0 5-5V${-JUG.height}`;
const HANDLE = `M${HALF} -55h6q10 0 10 10v16q0 10-10 10h-6`;
const FACETS = [-11, 0, 11].map((x) => `M${x} -14V-48`).join("");
const FROTH = `M${2 - HALF} 1v-4a5 4 0 0 1 9-1a6 5 0 0 1 10 0a6 5 0 0 1 10 0a5 4 0 0 1 9 1v4z`;

export const surface = (level) => -FOOT - DEPTH * level;

/** The styles that show a level. Two of these make the key frames of a pour. */
export const beerAt = (level) => ({ transform: `translateY(${-FOOT}px) scaleY(${level})` });
export const frothAt = (level) => ({
  transform: `translateY(${surface(level)}px)`,
  opacity: level > 0 ? 1 : 0,
});

export function styled(element, style) {
  Object.assign(element.style, style);
  return element;
}

export function jug(level) {
  const inside = { x: 2 - HALF, y: -DEPTH, width: JUG.width - 4, height: DEPTH };
  const beer = styled(svg("rect", { class: "asr-beer", ...inside }), beerAt(level));
  const froth = styled(svg("path", { class: "asr-froth", d: FROTH }), frothAt(level));
  const element = svg(
    "g",
    { class: "asr-jug" },
    svg("path", { class: "asr-handle", d: HANDLE }),
    svg("path", { class: "asr-handle asr-handle-core", d: HANDLE }),
    svg("path", { class: "asr-glass", d: GLASS }),
    [beer, froth],
    svg("path", { class: "asr-facets", d: FACETS }),
    svg("path", { class: "asr-rim", d: `${GLASS}M${3 - HALF} ${-FOOT}h${JUG.width - 6}` }),
  );
  return { element, beer, froth };
}
