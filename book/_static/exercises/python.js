// Runs one job at a time in worker.js, which starts with the first job.
const python = (() => {
  const address = new URL("worker.js", document.currentScript.src);
  const FAILED = "Python could not be loaded. Check your connection and try again.";
  const CRASHED = "Python crashed, perhaps for lack of memory. Try again with a smaller problem.";
  let worker, isReady, job;

  function start() {
    worker = new Worker(address, { type: "module" });
    worker.onerror = fail;
    worker.onmessage = ({ data }) => {
      if ("loaded" in data) job?.onProgress(data.loaded);
      if ("output" in data) job?.onOutput(data.output);
      if ("verdict" in data) finish(data.verdict);
      if ("failure" in data) fail(data.failure);
      if ("ready" in data) {
        isReady = true;
        if (job) send();
      }
    };
    worker.postMessage({ runtime: PYTHON_RUNTIME });
  }

  function send() {
    job.onStart();
    worker.postMessage({ request: job.request });
  }

  function finish(verdict) {
    job?.resolve(verdict);
    job = null;
  }

  function discard() {
    worker.onmessage = worker.onerror = null;
    worker.terminate();
    worker = isReady = null;
  }

  function fail(reason) {
    console.error(reason);
    finish({ status: "error", message: isReady ? CRASHED : FAILED });
    discard();
  }

  // Interrupting Python needs headers that a static host does not send. So we replace the worker.
  function stop() {
    if (job && isReady) {
      discard();
      start();
    }
    finish({ status: "stopped", message: "Stopped." });
  }

  // A request has a "check", and "code" or "blanks". Returns the promise of a status and a message.
  function run(request, { onProgress, onStart, onOutput }) {
    stop();
    return new Promise((resolve) => {
      job = { request, resolve, onProgress, onStart, onOutput };
      if (!worker) start();
      if (isReady) send();
      else onProgress(0);
    });
  }

  return { run, stop };
})();
