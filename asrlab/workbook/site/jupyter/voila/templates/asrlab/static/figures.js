// Gives each figure the description from its cell. Figures arrive in order, as their cells are run.

const descriptions = JSON.parse(document.getElementById("figure-descriptions").textContent);
const figures = document.getElementsByTagName("img");

function describe() {
  Array.from(figures)
    .filter((image) => image.closest(".jp-RenderedImage"))
    .forEach((image, index) => (image.alt ||= descriptions[index] ?? "A figure"));
}

document.addEventListener("load", describe, true);
