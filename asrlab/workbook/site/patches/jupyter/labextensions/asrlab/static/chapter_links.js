// Opens a widget's link to a chapter in a tab of JupyterLab, as a link in the text does. Left to
// the browser, it would load all of JupyterLab again, and so lose what is not saved.

export default {
  id: "asrlab:chapter-links",
  autoStart: true,
  activate({ shell, commands }) {
    addEventListener("click", (event) => {
      const link = event.target.closest?.('.asr a[href$=".ipynb"]');
      const panel = link && [...shell.widgets("main")].find(({ node }) => node.contains(link));
      if (!panel?.context) return;
      event.preventDefault();
      const folder = panel.context.path.replace(/[^/]*$/, "");
      commands.execute("filebrowser:open-path", { path: folder + link.getAttribute("href") });
    });
  },
};
