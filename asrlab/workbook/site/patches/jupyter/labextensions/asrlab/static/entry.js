// An extension is loaded as a classic script that registers a container. The rest is modules.

{
  const folder = new URL(".", document.currentScript.src);
  const load = (name) => import(new URL(name, folder));
  let scope;
  const shared = async (name) => (await Object.values(scope[name])[0].get())();

  async function forVoila() {
    return [(await load("maths.js")).default(await shared("@jupyterlab/rendermime"))];
  }

  async function forLab() {
    const { mendWidgets } = await load("restoring.js");
    await load("patience.js");
    mendWidgets(await shared("@jupyter-widgets/jupyterlab-manager"));
    const modules = await Promise.all(["answers.js", "chapter_links.js"].map(load));
    return modules.map((module) => module.default);
  }

  (globalThis._JUPYTERLAB ??= {}).asrlab = {
    init: (given) => (scope = given),
    async get() {
      const plugins = await (document.body.dataset.voila ? forVoila() : forLab());
      return () => ({ __esModule: true, default: plugins });
    },
  };
}
