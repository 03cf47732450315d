// anywidget loads one module from a string, where relative imports cannot work. This gives each
// of our modules a blob address, once a page, and points the others at it.

function link(modules) {
  const addresses = new Map();
  function addressOf(name) {
    if (!addresses.has(name)) {
      const source = modules[name].replace(/"\.\/(\w+\.js)"/g, (_, used) => `"${addressOf(used)}"`);
      addresses.set(name, URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
    }
    return addresses.get(name);
  }
  return import(addressOf("panel.js"));
}

export default {
  async render({ model, el }) {
    const { digest, modules } = model.get("_program");
    const linked = (globalThis[Symbol.for("asrlab.programs")] ??= {});
    const { mount } = await (linked[digest] ??= link(modules));
    return mount(model, el);
  },
};
