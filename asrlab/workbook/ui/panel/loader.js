// anywidget loads one module from a string, where relative imports cannot work. A page that asrlab
// wrote has our modules in its import map. In any other, each gets a blob address, which is slower.

function blobAddresses(modules) {
  const addresses = new Map();
  return function addressOf(name) {
    if (!addresses.has(name)) {
      const source = modules[name].replace(
        /"\.[\w./]*\/(\w+\.js)"/g,
        (_, used) => `"${addressOf(used)}"`,
      );
      addresses.set(name, URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
    }
    return addresses.get(name);
  };
}

async function link({ digest, kinds, modules }) {
  const isMapped = !modules || document.getElementById("asrlab-modules")?.dataset.digest === digest;
  const addressOf = isMapped ? (name) => name : blobAddresses(modules);
  const load = (name) => import(addressOf(name));
  // A lesson's own kind of block is the default export of KIND_block.js.
  const { BLOCKS } = await load("blocks.js");
  await Promise.all(
    kinds.map(async (kind) => (BLOCKS[kind] = (await load(`${kind}_block.js`)).default)),
  );
  return load("panel.js");
}

function linked(model) {
  const program = model.get("_program");
  return ((globalThis[Symbol.for("asrlab.programs")] ??= {})[program.digest] ??= link(program));
}

export default {
  initialize: ({ model }) => void linked(model),
  async render({ model, el }) {
    const { mount } = await linked(model);
    // One at a time, so that the first widget can be used while the others are being drawn.
    await globalThis.scheduler?.postTask(() => {}, { priority: "background" });
    return mount(model, el);
  },
};
