// A grid of strengths as one colour of varying opacity, which suits both themes.

import { fromBase64, svg, uniqueId } from "../panel/dom.js";

export function picture({ width, height, bytes }, box, className) {
  const pixels = new ImageData(width, height);
  fromBase64(bytes).forEach((strength, index) => (pixels.data[4 * index + 3] = strength));
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d").putImageData(pixels, 0, 0);
  const id = `asr-${uniqueId()}`;
  const image = svg("image", { ...box, href: canvas.toDataURL(), preserveAspectRatio: "none" });
  return svg(
    "g",
    { class: className },
    svg("mask", { id, style: "mask-type: alpha" }, image),
    svg("rect", { ...box, mask: `url(#${id})` }),
  );
}
