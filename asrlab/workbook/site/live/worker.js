// Runs asrlab's own Python off the page's thread. The first message lists the site's files.

const SITE_PACKAGES = "/lib/python3.14/site-packages";
const [ENETUNREACH, NEWLINE] = [40, 10];
const TELL_MS = 100;
const SMALL_BYTES = 200_000;
const SMALL_FILE_MS = 4000;

const arrived = new Map(); // the files that the page has downloaded for Python, by name
let lacking = null; // the name of the file without which the current call cannot be answered

/** Its message is a key of CAUSES in downloading.js. */
class DownloadError extends Error {}

const address = (name) => new URL(name, location.href).href;
const sizeOf = (name) => parseInt(name.split("-")[1]);
const lost = () => Promise.reject(new DownloadError("lost"));

/** Fetch the large files side by side, and tell the page what share has come. */
function download(names) {
  const total = Object.values(names).reduce((sum, name) => sum + sizeOf(name), 0);
  let received = 0;
  let toldAt = 0;
  async function one(name) {
    const response = await fetch(address(name)).catch(lost);
    if (!response.ok) return lost();
    const content = new Uint8Array(sizeOf(name));
    const reader = response.body.getReader();
    let filled = 0;
    for (let piece; (piece = (await reader.read().catch(lost)).value); filled += piece.length) {
      if (filled + piece.length <= content.length) content.set(piece, filled);
      received += piece.length;
      if (performance.now() - toldAt < TELL_MS) continue;
      toldAt = performance.now();
      postMessage({ share: received / total });
    }
    if (filled !== content.length) throw new DownloadError("damaged");
    return content;
  }
  return Object.fromEntries(Object.entries(names).map(([key, name]) => [key, one(name)]));
}

/** A gzipped line of JSON, with the files' paths and sizes, and then their bytes. */
async function unpacked(archive) {
  const stream = new Response(await archive).body.pipeThrough(new DecompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  let end = bytes.indexOf(NEWLINE) + 1;
  const sizes = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
  return sizes.map(([path, size]) => [path, bytes.subarray(end, (end += size))]);
}

function write(FS, path, content) {
  FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
  FS.writeFile(path, content, { canOwn: true });
}

/**
 * Python cannot wait for a promise. A worker, unlike a page, may block, but it then hears of no
 * progress. So this is only for a small file that comes quickly.
 */
function fetchNow(name) {
  if (sizeOf(name) > SMALL_BYTES) return null;
  const request = new XMLHttpRequest();
  request.open("GET", address(name), false);
  request.responseType = "arraybuffer";
  request.timeout = SMALL_FILE_MS;
  try {
    request.send();
  } catch {
    return null;
  }
  const isWhole = request.status === 200 && request.response.byteLength === sizeOf(name);
  return isWhole ? request.response : null;
}

/** An empty file, which is filled from the site when Python first opens it. */
function standIn(FS, path, name) {
  write(FS, path, "");
  const { node } = FS.lookupPath(path);
  const usual = node.stream_ops;
  function open() {
    const content = arrived.get(name) ?? (lacking ? null : fetchNow(name));
    if (!content) {
      lacking ??= name;
      throw new FS.ErrnoError(ENETUNREACH);
    }
    node.stream_ops = usual;
    FS.writeFile(path, new Uint8Array(content));
  }
  node.stream_ops = { ...usual, open };
}

async function startPyodide(scripts, files) {
  // Pyodide would fetch these two itself, trust the server's content type, and hang on a fault.
  const ours = { "pyodide.asm.wasm": files.wasm, "python_stdlib.zip": files.stdlib };
  const failure = Promise.withResolvers();
  const siteFetch = fetch;
  globalThis.fetch = async (url) => {
    const file = ours[String(url).split("/").pop()];
    return file ? new Response(await file) : siteFetch(url);
  };
  WebAssembly.instantiateStreaming = (_, imports) =>
    files.wasm
      .then((bytes) => WebAssembly.instantiate(bytes, imports))
      .catch((error) => (failure.reject(error), new Promise(() => {})));
  const [{ loadPyodide }, created] = await scripts;
  const lockFileContents = { info: { abi_version: "2026_0", python: "3.14.2" }, packages: {} };
  const options = { indexURL: address("."), lockFileContents, packageBaseUrl: address(".") };
  return Promise.race([
    loadPyodide({ ...options, createPyodideModule: created.default }),
    failure.promise,
  ]);
}

async function start({ scripts: { loader, glue }, downloads, data }) {
  const files = download(downloads);
  const scripts = Promise.all([loader, glue].map((name) => import(address(name)).catch(lost)));
  const loaded = Promise.all([scripts, ...Object.values(files)]).then(() =>
    postMessage({ isLoaded: true }),
  );
  const parts = [startPyodide(scripts, files), unpacked(files.numpy), unpacked(files.asrlab)];
  const [python, numpy, asrlab] = await Promise.all([...parts, loaded]);
  const { FS } = python;
  for (const [path, bytes] of [...numpy, ...asrlab]) write(FS, `${SITE_PACKAGES}/${path}`, bytes);
  for (const [path, name] of Object.entries(data)) standIn(FS, `${SITE_PACKAGES}/${path}`, name);

  function locate(name) {
    const path = `/tmp/${name}`;
    if (!FS.analyzePath(path).exists) standIn(FS, path, name);
    return path;
  }
  function post(message, buffers) {
    if (!lacking) postMessage({ message, buffers: buffers.toJs() });
  }
  return python.pyimport("asrlab.workbook.site.live.host").Host(locate, post);
}

/** A call that lacks a file gets no answer. The page downloads the file, and calls again. */
function answer(host, { message, buffers, name, content }) {
  if (content) return arrived.set(name, content);
  lacking = null;
  host.receive(message, buffers);
  if (lacking) postMessage({ lacking, unanswered: message });
}

function fail(error) {
  const isDownload = error instanceof DownloadError;
  if (!isDownload) console.warn(error);
  postMessage({ failure: isDownload ? error.message : "broken" });
}

onmessage = ({ data: site }) => {
  const host = start(site);
  host.then(() => postMessage({ isReady: true }), fail);
  onmessage = ({ data }) => host.then((one) => answer(one, data)).catch(fail);
};
