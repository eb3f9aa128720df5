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

/** @param {Storage} storage @param {number} hours */
function read(storage, hours) {
  try {
    const { written, note } = JSON.parse(storage.getItem(KEY));
    if (Date.now() - written > hours * HOUR_MILLISECONDS) storage.removeItem(KEY);
    return note;
  } catch {
    return null;
  }
}

/**
 * The note stays text, because JavaScript would round an id that is a large whole number.
 * @param {string} note
 */
function write(note) {
  try {
    for (const storage of storages()) storage.setItem(KEY, JSON.stringify({ written: Date.now(), note }));
    return true;
  } catch {
    return false;
  }
}

/** @param {Host} host */
function render({ model }) {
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
    isStored = write(model.get("note"));
    showLink();
    tellPage();
  });
  model.on("change:link", showLink);
  model.on("change:is_exposed", tellPage);
  const notes = storages().map((storage) => read(storage, model.get("hours")));
  model.send({ note: notes.find(Boolean), link: location.hash.slice(1), can_store: notes.length > 0 });
}

export default { render };
