// MathJax's settings, which name only the files that the export copies.

window.MathJax = {
  elements: Array.from(document.querySelectorAll(".jp-RenderedMarkdown")),
  tex2jax: { inlineMath: [["$", "$"]], preview: "none" },
  "HTML-CSS": { availableFonts: [], preferredFont: null, webFont: "STIX-Web", imageFont: null },
  "fast-preview": { disabled: true },
  // These styles ask for fonts that do not exist, and the browser would report each.
  AuthorInit() {
    const { Hub, OutputJax } = window.MathJax;
    const whenReady = (name, action) =>
      Hub.Register.StartupHook(`${name} Jax Ready`, () => action(OutputJax[name].config), 20);
    whenReady("HTML-CSS", (config) => delete config.styles["@font-face"]);
    whenReady("NativeMML", (config) => (config.styles = {}));
  },
  showMathMenu: false,
  messageStyle: "none",
};
