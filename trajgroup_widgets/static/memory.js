// The browser's part in keeping work: it holds Python's note, and puts the view into the address.
//
// A tab has a note of its own, and a new tab starts from the browser's latest. Unlike a cookie, storage is not
// shared with other ports of the host.

const KEY = `trajgroup ${location.pathname}`;
const PROBE = "probe";
const HOUR_MILLISECONDS = 3600000;

/** The tab's storage and the browser's, or none where they are forbidden or full. */
function storages() {
  try {
    for (const storage of [sessionStorage, localStorage]) {
      storage.setItem(PROBE, "");
      storage.removeItem(PROBE);
    }
    return [sessionStorage, localStorage];
  } catch {
    return [];
  }
}

/**
 * A note stays text, because JavaScript would round an id that is a large whole number.
 * @param {Storage} storage @param {number} hours
 * @returns {string | null}
 */
function read(storage, hours) {
  try {
    const { written, note } = JSON.parse(storage.getItem(KEY));
    if (Date.now() - written > hours * HOUR_MILLISECONDS) storage.removeItem(KEY);
    return note;
  } catch {
    return null;
  }
}

/** Whether a note is the only way to tracks that were opened in the page. @param {string | null} note */
function isPrecious(note) {
  const work = JSON.parse(note);
  return [work, work?.earlier].some((one) => one?.origin === "upload" && one.unsaved);
}

/**
 * The browser's latest note stays if it is another tab's, and more precious than this one.
 * @param {string} note @param {string | null} previous @param {number} hours
 */
function write(note, previous, hours) {
  try {
    const stored = JSON.stringify({ written: Date.now(), note });
    sessionStorage.setItem(KEY, stored);
    const latest = read(localStorage, hours);
    if (latest === previous || isPrecious(note) || !isPrecious(latest)) localStorage.setItem(KEY, stored);
    return true;
  } catch {
    return false;
  }
}

/** @param {Host} host */
function render({ model }) {
  const hours = model.get("hours");
  const notes = storages().map((storage) => read(storage, hours));
  let note = notes.find(Boolean) ?? null;
  let isStored = true;

  /** The page's own script warns before leaving, and says after a failure what can be restored. */
  function tellPage() {
    document.body.toggleAttribute("data-tg-exposed", model.get("is_exposed") || !isStored);
  }

  function showLink() {
    const link = model.get("link");
    history.replaceState(history.state, "", location.pathname + location.search + (link && `#${link}`));
  }

  model.on("change:note", () => {
    isStored = write(model.get("note"), note, hours) || notes.length === 0;
    note = model.get("note");
    showLink();
    tellPage();
  });
  model.on("change:link", showLink);
  model.on("change:is_exposed", tellPage);
  model.send({ note, link: location.hash.slice(1), can_store: notes.length > 0 });
}

export default { render };
