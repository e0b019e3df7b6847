// Gives each exercise its editor, blanks or notes, and the page its count, Export and Import.
// Whatever a student or Python writes enters the page as text, never as markup.
document.addEventListener("DOMContentLoaded", () => {
  const VERBATIM = { spellcheck: false, autocapitalize: "off", autocomplete: "off", autocorrect: "off" };
  const FROM_A_FILE =
    "Python cannot run in a page opened from a file. Run “make serve” in the book’s folder, " +
    "and open the address that it prints. Export and Import will carry your work there.";
  const UNSAVED = "This browser does not let the page keep your work. Export it before you leave.";

  function element(tag, attributes = {}, ...children) {
    const made = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(...children);
    return made;
  }

  function button(text, name, onclick) {
    return Object.assign(element("button", { type: "button", "aria-label": name }, text), { onclick });
  }

  // Each of the next four returns its elements, how to show an attempt, and perhaps what to run.

  function editorPart({ label, number, starter }, save) {
    const keys = "Ctrl+Enter runs. Tab indents. Escape, then Tab, leaves the editor.";
    const help = element("p", { class: "keys", id: `${label}-keys` }, keys);
    const names = { "aria-label": `Code for Exercise ${number}`, "aria-describedby": help.id };
    const area = element("textarea", { ...VERBATIM, ...names, wrap: "off" });
    const gutter = element("div", { class: "gutter", "aria-hidden": true });
    const showCode = makeEditor(area, gutter);
    area.addEventListener("input", () => save({ code: area.value }));
    const reset = button("Reset", `Reset Exercise ${number}`, () => {
      if (area.value === starter || !confirm("Replace your code with the starter code?")) return;
      showCode(starter);
      save({ code: undefined });
    });
    return {
      elements: [element("div", { class: "editor" }, gutter, area), help],
      show: ({ code = starter }) => showCode(code),
      request: () => ({ code: area.value }),
      verb: "Run",
      buttons: [reset],
    };
  }

  function blanksPart({ blanks }, save) {
    const boxes = Object.keys(blanks).map((name) => element("input", { ...VERBATIM, name }));
    const request = () => ({ blanks: Object.fromEntries(boxes.map((box) => [box.name, box.value])) });
    for (const box of boxes) box.addEventListener("input", () => save(request()));
    const words = (name) => element("span", {}, element("b", {}, name), `: ${blanks[name]}`);
    return {
      elements: boxes.map((box) => element("label", { class: "field" }, words(box.name), box)),
      show: ({ blanks = {} }) => boxes.forEach((box) => (box.value = blanks[box.name] ?? "")),
      request,
      verb: "Check",
      buttons: [],
    };
  }

  function notesPart({ number }, save) {
    const area = element("textarea", { rows: 3 });
    area.addEventListener("input", () => save({ notes: area.value }));
    return {
      elements: [element("label", { class: "field" }, `Your notes on Exercise ${number}`, area)],
      show: ({ notes = "" }) => (area.value = notes),
    };
  }

  function tickPart({ number }, save) {
    const box = element("input", { type: "checkbox" });
    box.addEventListener("change", () => save({ solved: box.checked }));
    return {
      elements: [element("label", { class: "tick" }, box, `I have solved Exercise ${number}`)],
      show: ({ solved = false }) => (box.checked = solved),
    };
  }

  // Returns the buttons that run a part, and the place for what comes of it.
  function controls({ number, check }, part, save) {
    const output = element("pre", { class: "printed", "aria-label": "Output", role: "log" });
    const verdict = element("p", { class: "verdict", role: "status", "aria-live": "polite" });
    const progress = element("progress", { "aria-label": "Loading Python", hidden: "" });
    const start = button(part.verb, `${part.verb} Exercise ${number}`, run);
    const stop = button("Stop", `Stop Exercise ${number}`, python.stop);
    start.className = "start";
    stop.hidden = true;

    function say(status, message) {
      verdict.dataset.status = status;
      if (verdict.textContent !== message) verdict.textContent = message;
      progress.hidden = status !== "loading";
    }

    function setBusy(isBusy) {
      if (document.activeElement === stop) start.focus();
      stop.hidden = !isBusy;
      start.ariaDisabled = output.ariaBusy = isBusy;
    }

    async function run() {
      if (location.protocol === "file:") return say("unfinished", FROM_A_FILE);
      if (!stop.hidden) return;
      const printed = new Text();
      output.replaceChildren();
      setBusy(true);
      const { status, message } = await python.run({ check, ...part.request() }, {
        onProgress(share) {
          say("loading", `Loading Python (${Math.round(PYTHON_RUNTIME.bytes / 1e6)} MB)…`);
          if (share < 1) progress.value = share;
          else progress.removeAttribute("value");
        },
        onStart: () => say("running", "Running…"),
        onOutput(text) {
          if (!printed.parentNode) output.append(printed);
          printed.appendData(text);
        },
      });
      output.tabIndex = printed.length ? 0 : -1; // It may have to be scrolled.
      setBusy(false);
      say(status, message);
      if (status === "right") save({ solved: true });
    }

    for (const each of part.elements) {
      each.addEventListener("keydown", (event) => {
        const isMeant = event.ctrlKey || event.metaKey || event.target.tagName === "INPUT";
        if (event.key !== "Enter" || !isMeant || event.isComposing) return;
        event.preventDefault();
        run();
      });
    }
    return [element("div", { class: "buttons" }, start, stop, ...part.buttons), output, verdict, progress];
  }

  // Fills in one workspace, and returns its label and how to show what is stored for it.
  function furnish(place) {
    const exercise = JSON.parse(place.dataset.exercise);
    const badge = element("span", { class: "solved" }, "✓ Solved");
    const warning = element("p", { class: "unsaved", role: "alert" });
    const mark = () => (badge.hidden = !attempts.get(exercise.label).solved);
    function save(changes) {
      attempts.update(exercise.label, changes);
      const words = attempts.isSaved(exercise.label) ? "" : UNSAVED;
      if (warning.textContent !== words) warning.textContent = words;
      mark();
      count();
    }
    const makers = { editor: [editorPart], blanks: [blanksPart], notes: [notesPart], notebook: [] };
    const wanted = [...makers[exercise.form], ...(exercise.check ? [] : [tickPart])];
    const parts = wanted.map((make) => make(exercise, save));
    for (const part of parts) {
      place.append(...part.elements);
      if (!part.request) continue;
      place.querySelector(".highlight").parentNode.remove(); // The starter code, as it was built.
      place.append(...controls(exercise, part, save));
    }
    place.append(warning);
    place.closest(".exercise").querySelector(".admonition-title").append(badge);
    function show() {
      for (const part of parts) part.show(attempts.get(exercise.label));
      mark();
    }
    return { label: exercise.label, show };
  }

  function count() {
    const solved = workspaces.filter(({ label }) => attempts.get(label).solved).length;
    tally.textContent = `${solved} of ${workspaces.length} solved.`;
  }

  function showAll() {
    for (const { show } of workspaces) show();
    count();
  }

  // Returns what to tell the student.
  function importAttempts(text) {
    const found = attempts.parse(text);
    const differs = ([label, theirs]) => {
      const ours = attempts.get(label);
      const keys = ["code", "blanks", "notes"].filter((key) => key in ours && key in theirs);
      return keys.some((key) => JSON.stringify(ours[key]) !== JSON.stringify(theirs[key]));
    };
    const clashes = found.filter(differs).length;
    if (clashes && !confirm(`Replace your work on ${clashes} exercise(s) with that in the file?`)) {
      return "Nothing has changed.";
    }
    for (const [label, attempt] of found) attempts.update(label, attempt);
    showAll();
    const isSaved = found.every(([label]) => attempts.isSaved(label));
    return `Imported your work on ${found.length} exercise(s). ${isSaved ? "" : UNSAVED}`;
  }

  function toolbar() {
    const news = element("p", { role: "status" });
    const chooser = element("input", { type: "file", accept: ".json", hidden: "" });
    chooser.addEventListener("change", async () => {
      const report = chooser.files[0].text().then(importAttempts);
      news.textContent = await report.catch((error) => error.message);
      chooser.value = "";
    });
    const download = () => saveFile("interpolation-attempts.json", attempts.exported());
    const buttons = [
      button("Export", "Export your work on the whole book", download),
      button("Import", "Import your work from a file", () => chooser.click()),
    ];
    const words = element("p", {}, tally, " Your work stays in this browser.");
    const row = element("div", { class: "buttons" }, ...buttons, chooser);
    return element("div", { class: "attempts" }, words, row, news);
  }

  const tally = element("b");
  const workspaces = [...document.querySelectorAll(".workspace")].map(furnish);
  document.querySelector("article div.exercise").before(toolbar());
  showAll();
  addEventListener("storage", showAll); // Another tab has changed an attempt.
});
