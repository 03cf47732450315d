// A link that a script draws names a notebook. Here it leads to that notebook's page, or to the
// list of chapters if the site has no such page. export.py does the same for the links in the text.

const NOTEBOOK = /^(\w+)\.ipynb(#.*)?$/;
const pages = JSON.parse(document.getElementById("pages").text);

function relink() {
  for (const link of document.querySelectorAll('a[href*=".ipynb"]')) {
    const [, stem, fragment = ""] = NOTEBOOK.exec(link.getAttribute("href")) ?? [];
    if (!stem) continue;
    const page = `${stem}.html`;
    link.setAttribute("href", pages.includes(page) ? page + fragment : "index.html");
  }
}

const changes = { subtree: true, childList: true, attributeFilter: ["href"] };
new MutationObserver(relink).observe(document.body, changes);
relink();
