// The menu of where speech comes from. A corpus may first have to be downloaded.

export async function fetchCatalogue({ call }, source) {
  return (await call("catalogue", { source })).result;
}

/** If `load` fails, the menu goes back. If it has moved on meanwhile, nothing is chosen. */
export function onSource(menu, { guarded }, { chosen, load, choose }) {
  async function change() {
    const key = menu.value;
    try {
      await load(key);
    } catch (error) {
      menu.value = chosen().source;
      throw error;
    }
    if (menu.value === key) choose(key);
  }
  menu.addEventListener("change", guarded(change));
}
