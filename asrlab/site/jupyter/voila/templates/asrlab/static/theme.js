// Links within the workbook keep the theme of the page that they are on.

const theme = new URLSearchParams(location.search).get("theme");

// An exported page has no server to choose its theme.
const other = document.getElementById("other-theme");
if (other && theme === "dark") {
  document.body.dataset.jpThemeLight = "false";
  Object.assign(other, { search: "theme=light", textContent: "Light theme" });
}

function carryTheme({ target }) {
  const link = target.closest?.("a[href]");
  if (!theme || link?.origin !== location.origin || link.protocol === "blob:" || link.search)
    return;
  link.search = new URLSearchParams({ theme });
}

document.addEventListener("click", carryTheme, true);
document.addEventListener("auxclick", carryTheme, true);
