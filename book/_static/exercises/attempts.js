// A student's attempts, kept in the browser. In version 1 of the format an attempt may have "code"
// and "notes" (strings), "blanks" (a string for each name) and "solved" (a boolean).
const attempts = (() => {
  const FORMAT = "lessons-attempts";
  const VERSION = 1;
  // Two books on one host share its storage. Each exercise has a key, so that two tabs do not clash.
  const book = new URL(document.documentElement.dataset.content_root, location).pathname;
  const prefix = `${FORMAT} ${VERSION} ${book} `;
  const unsaved = new Map();

  const isObject = (value) => value?.constructor === Object;
  const isText = (value) => typeof value === "string";
  function isAttempt(value) {
    if (!isObject(value)) return false;
    const { code = "", notes = "", blanks = {}, solved = false } = value;
    const texts = isObject(blanks) && [code, notes, ...Object.values(blanks)].every(isText);
    return texts && typeof solved === "boolean";
  }

  // Storage may be forbidden or full, and text may not be JSON.
  function orElse(fallback, action) {
    try {
      return action();
    } catch {
      return fallback;
    }
  }

  function get(label) {
    const stored = orElse(null, () => JSON.parse(localStorage.getItem(prefix + label)));
    return unsaved.get(label) ?? (isAttempt(stored) ? stored : {});
  }

  function update(label, changes) {
    const attempt = { ...get(label), ...changes };
    unsaved.set(label, attempt);
    orElse(null, () => {
      localStorage.setItem(prefix + label, JSON.stringify(attempt));
      unsaved.delete(label);
    });
  }

  function exported() {
    const keys = orElse([], () => Object.keys(localStorage)).filter((key) => key.startsWith(prefix));
    const labels = [...keys.map((key) => key.slice(prefix.length)), ...unsaved.keys()].sort();
    const all = Object.fromEntries(labels.map((label) => [label, get(label)]));
    return JSON.stringify({ format: FORMAT, version: VERSION, attempts: all }, null, 2);
  }

  // Returns the [label, attempt] pairs of an exported file, or throws an error that says why not.
  function parse(text) {
    const file = orElse(null, () => JSON.parse(text));
    if (file?.format === FORMAT && file.version > VERSION) {
      throw new Error("That file comes from a later edition of the book. Import it there.");
    }
    const isOurs = file?.format === FORMAT && file.version === VERSION && isObject(file.attempts);
    if (!isOurs || !Object.values(file.attempts).every(isAttempt)) {
      throw new Error("That file was not made by Export. Nothing has changed.");
    }
    return Object.entries(file.attempts);
  }

  return { get, update, exported, parse, isSaved: (label) => !unsaved.has(label) };
})();
