// Switches the theme without loading the page again, which would empty its widgets.
// Links within the workbook keep the theme of the page that they are on.

const other = document.getElementById("other-theme");
const askedTheme = () => new URLSearchParams(location.search).get("theme");

function withTheme(address, theme) {
  const url = new URL(address);
  url.searchParams.set("theme", theme);
  return url.href;
}

function show(theme) {
  const isDark = theme === "dark";
  document.body.dataset.jpThemeLight = !isDark;
  other.search = isDark ? "theme=light" : "theme=dark";
  other.textContent = isDark ? "Light theme" : "Dark theme";
}

function switchTheme(event) {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return; // These open another tab.
  event.preventDefault();
  const theme = new URLSearchParams(other.search).get("theme");
  history.replaceState(history.state, "", withTheme(location.href, theme));
  show(theme);
  // A dashboard also has Jupyter's colours, for its listings and any other output.
  const jupyters = document.querySelector('link[href*="/static/theme-"]');
  if (jupyters) jupyters.href = new URL(`theme-${theme}.css`, jupyters.href);
}

function carryTheme({ target }) {
  const link = target.closest?.("a[href]");
  if (!askedTheme() || link?.origin !== location.origin || link.protocol === "blob:") return;
  const hasOtherQuery = link.search && !new URLSearchParams(link.search).has("theme");
  if (link !== other && !hasOtherQuery) link.href = withTheme(link.href, askedTheme());
}

if (askedTheme() === "dark") show("dark"); // An exported page has no server to choose its theme.
other.addEventListener("click", switchTheme);
document.addEventListener("click", carryTheme, true);
document.addEventListener("auxclick", carryTheme, true);
