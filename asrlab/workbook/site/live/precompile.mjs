// Has Pyodide run precompile.py on a folder: node precompile.mjs FOLDER

import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";

const folder = process.argv[2];
const { loadPyodide } = await import(pathToFileURL(join(folder, "pyodide.mjs")));
const python = await loadPyodide();
python.mountNodeFS("/work", folder);
for (const name of ["numpy.zip", "asrlab.zip"]) {
  const archive = new Uint8Array(readFileSync(join(folder, name)));
  python.unpackArchive(archive, "zip", { extractDir: "/lib/python3.14/site-packages" });
}
python.pyimport("asrlab.workbook.site.live.precompile").rewrite_archives("/work");
