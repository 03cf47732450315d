// Offers each answer widget its notebook's metadata as a shelf. See ui/answers/kept.js.

const KEY = "asrlab_answers";

function shelfOf(notebook) {
  return {
    kept: "Kept in this notebook, when you save it.",
    isSignedInPlace: true, // A notebook is handed in as it is, with no Save answers to ask for a name.
    read: () => JSON.stringify(notebook.getMetadata(KEY)),
    write: (_, text) => notebook.setMetadata(KEY, JSON.parse(text)),
    watch(listener, signal) {
      // A change may come as a removal and an addition, so the listener waits for both.
      const changed = () => queueMicrotask(listener);
      notebook.metadataChanged.connect(changed);
      signal.addEventListener("abort", () => notebook.metadataChanged.disconnect(changed));
    },
  };
}

export default {
  id: "asrlab:answers",
  autoStart: true,
  activate({ shell }) {
    addEventListener("asrlab-shelf", ({ target, detail }) => {
      const panel = [...shell.widgets("main")].find(({ node }) => node.contains(target));
      if (panel?.context?.model.getMetadata) detail.shelf = shelfOf(panel.context.model);
    });
  },
};
