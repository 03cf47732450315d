// Mounts each widget that ui/panel/frozen.py saved, on a model that answers in place of Python.

const program = JSON.parse(document.getElementById("program").textContent);

function savedModel({ form, opening, views, picked }) {
  const listeners = new Map();
  let view = opening;
  const wav = (text) => [Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))];
  const methods = {
    play: ({ index }) => wav(view.sounds[index]),
    sound: ({ id }) => wav(picked[id]),
    draw(settings) {
      view = views[settings[form.frozen.live]] ?? opening;
      listeners.get("change:_shown")();
      return [];
    },
  };
  return {
    get: (name) => ({ _program: program, _form: form, _shown: view.shown })[name],
    on: (event, listener) => listeners.set(event, listener),
    send: (call) => listeners.get("msg:custom")(call, methods[call.method](call.arguments)),
  };
}

const source = new Blob([program.loader], { type: "text/javascript" });
const { default: loader } = await import(URL.createObjectURL(source));
for (const el of document.querySelectorAll("[data-widget]")) {
  await loader.render({ model: savedModel(JSON.parse(el.firstElementChild.textContent)), el });
}
