// Loads Python, NumPy and the library from this site, and passes requests to practice/page.py.
let answer;

// Pyodide reports no progress, so count what arrives through fetch.
function reportProgress(total) {
  const plainFetch = self.fetch;
  let loaded = 0;
  const count = (chunk) => postMessage({ loaded: Math.min(1, (loaded += chunk.length) / total) });
  self.fetch = async (...request) => {
    try {
      const response = await plainFetch(...request);
      if (!response.ok) throw new Error(`${response.url}: ${response.status}`);
      response.clone().body.pipeTo(new WritableStream({ write: count })).catch(fail);
      return response;
    } catch (error) {
      fail(error); // Pyodide would only log it, and wait for ever.
      throw error;
    }
  };
}

async function load(runtime) {
  reportProgress(runtime.bytes);
  const address = (name) => new URL(`../python/${name}`, import.meta.url).href;
  const download = async (name) => (await fetch(address(name))).arrayBuffer();
  const archives = Promise.all(runtime.packages.map(download));
  const { loadPyodide } = await import(address(`${runtime.pyodide}/pyodide.mjs`));
  const pyodide = await loadPyodide({ indexURL: address(`${runtime.pyodide}/`) });
  const extractDir = pyodide.pyimport("sysconfig").get_path("purelib");
  for (const archive of await archives) pyodide.unpackArchive(archive, "zip", { extractDir });
  answer = pyodide.pyimport("lessons_lib.practice.page").answer;
  postMessage({ ready: true });
}

function run(request) {
  const verdict = answer(JSON.stringify(request), (output) => postMessage({ output }));
  postMessage({ verdict: JSON.parse(verdict) });
}

function fail(error) {
  postMessage({ failure: String(error) });
}

self.onmessage = async ({ data }) => {
  try {
    await (data.runtime ? load(data.runtime) : run(data.request));
  } catch (error) {
    fail(error);
  }
};
