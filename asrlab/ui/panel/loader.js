// anywidget loads one module from a string, where relative imports cannot work. This gives each
// of our modules a blob address, once a page, and points the others at it.

async function link(modules) {
  const addresses = new Map();
  function addressOf(name) {
    if (!addresses.has(name)) {
      const source = modules[name].replace(
        /"\.[\w./]*\/(\w+\.js)"/g,
        (_, used) => `"${addressOf(used)}"`,
      );
      addresses.set(name, URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
    }
    return addresses.get(name);
  }
  // A lesson's own kind of block is the default export of KIND_block.js.
  const { BLOCKS } = await import(addressOf("blocks.js"));
  const kinds = Object.keys(modules).flatMap((name) => name.match(/\w+(?=_block\.js)/) ?? []);
  for (const kind of kinds) BLOCKS[kind] = (await import(addressOf(`${kind}_block.js`))).default;
  return import(addressOf("panel.js"));
}

// In a dashboard, only the first widget brings the modules, and the others wait for them.
function program(model) {
  const { digest, modules } = model.get("_program");
  const programs = (globalThis[Symbol.for("asrlab.linked")] ??= {});
  if (!programs[digest]) {
    const entry = (programs[digest] = {});
    entry.linked = new Promise((resolve) => (entry.supply = resolve)).then(link);
  }
  if (modules) programs[digest].supply(modules);
  return programs[digest];
}

export default {
  initialize: ({ model }) => void program(model),
  async render({ model, el }) {
    const { mount } = await program(model).linked;
    // One at a time, so that the first widget can be used while the others are being drawn.
    await globalThis.scheduler?.postTask(() => {}, { priority: "background" });
    return mount(model, el);
  },
};
