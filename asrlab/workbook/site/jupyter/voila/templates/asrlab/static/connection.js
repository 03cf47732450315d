// Says so when the page has lost its kernel or its server, and offers to reload.

const EVERY_MS = 3000;
const BUSY_SERVER_MS = 120_000;
const LOST = {
  kernel: "This page has lost its Python process, so its widgets cannot answer.",
  server:
    "This page cannot reach its server, so its widgets cannot answer. Is asrlab still running?",
  login: "This page is no longer logged in, so its widgets cannot answer.",
};

const { baseUrl, kernelId } = JSON.parse(document.getElementById("jupyter-config-data").text);
const banner = document.getElementById("lost");
const sentence = banner.querySelector("p");

async function whatIsLost() {
  try {
    const signal = AbortSignal.timeout(BUSY_SERVER_MS);
    const reply = await fetch(`${baseUrl}voila/api/alive/${kernelId}`, { signal });
    if (reply.status === 403) return "login";
    return (await reply.json()).alive ? null : "kernel";
  } catch {
    return "server";
  }
}

async function watch(before) {
  const lost = await whatIsLost();
  // One failure may be a network that blinked, or a page that is being left.
  const text = (lost === before && LOST[lost]) || "";
  if (text !== sentence.textContent) sentence.textContent = text;
  banner.hidden = !text;
  if (text !== LOST.kernel) setTimeout(watch, EVERY_MS, lost);
}

document.body.append(banner); // Voila hides the part that it is in, until the page has started.
banner.querySelector("button").addEventListener("click", () => location.reload());
setTimeout(watch, EVERY_MS);
