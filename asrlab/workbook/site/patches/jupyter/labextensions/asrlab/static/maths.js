// Voila sets all of a page's maths before it draws a widget, which takes up to two seconds. This
// sets what is on the screen first, and the rest once the page has settled.

const TEX = /\$|\\[([]|\\begin/;
const hasMaths = ({ textContent }) => TEX.test(textContent);

function postpone(typesetter) {
  const [typeset, waiting] = [typesetter.typeset.bind(typesetter), []];
  const onScreen = new IntersectionObserver((entries) => {
    for (const { target } of entries.filter(({ isIntersecting }) => isIntersecting)) {
      onScreen.unobserve(target);
      if (hasMaths(target)) typeset(target);
    }
  });

  typesetter.typeset = (cell) => {
    if (!hasMaths(cell)) return;
    if ("settled" in document.body.dataset) return typeset(cell);
    waiting.push(cell);
    [...cell.children].filter(hasMaths).forEach((paragraph) => onScreen.observe(paragraph));
  };

  addEventListener("asrlab-settled", async () => {
    for (const cell of waiting) {
      await typeset(cell);
      await new Promise((resolve) => setTimeout(resolve));
    }
    onScreen.disconnect();
  });
}

export default ({ ILatexTypesetter }) => ({
  id: "asrlab:maths",
  autoStart: true,
  requires: [ILatexTypesetter],
  activate: (_, typesetter) => postpone(typesetter),
});
