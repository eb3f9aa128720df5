// Says when the page has lost its kernel, where it would otherwise look alive and do nothing.

const POLL_MILLISECONDS = 2000;
const ANSWER_MILLISECONDS = 6000;
const LEAVING_MILLISECONDS = 5000; // Voilà ends the kernel as soon as the page begins to leave.
const SLOW_MILLISECONDS = 60000;
const UNUSED_MILLISECONDS = 3600000; // A kernel that ends after this long without input was ended as idle.

const notice = document.getElementById("tg-ended");
notice.remove(); // until it has something to say
let lastInput = Date.now();
let leftAt = -Infinity;
let hasDisconnected = false;
let missedAnswers = 0;
let lastCause = "";

// The server has set a cookie by now. Without the token, the address is safe to copy.
const address = new URL(location.href);
address.searchParams.delete("token");
history.replaceState(history.state, "", address);

// Jupyter reconnects by itself, but what the kernel sent meanwhile is lost.
window.WebSocket = class extends WebSocket {
  constructor(...options) {
    super(...options);
    this.addEventListener("open", () => this.addEventListener("close", () => (hasDisconnected = true)));
  }
};

const isExposed = () => document.body.hasAttribute("data-tg-exposed");

/** The name of a notice, or "" while all is well. */
async function diagnose() {
  const settings = document.getElementById("jupyter-config-data");
  if (!settings) return document.readyState === "complete" ? "failed" : "";
  const { baseUrl, kernelId } = JSON.parse(settings.textContent);
  const options = { signal: AbortSignal.timeout(ANSWER_MILLISECONDS), cache: "no-store" };
  const reply = await fetch(`${baseUrl}api/kernels/${kernelId}`, options).catch(() => null);
  const isAnswered = reply && reply.status < 500; // A proxy answers for a server that has stopped.
  missedAnswers = isAnswered ? 0 : missedAnswers + 1;
  if (!isAnswered) return hasDisconnected || missedAnswers > 1 ? "unreachable" : "";
  if (reply.ok) return hasDisconnected ? "interrupted" : "";
  if (reply.status === 403) return "refused";
  if (lastCause === "unreachable") return "interrupted";
  return Date.now() - lastInput > UNUSED_MILLISECONDS ? "unused" : "failed";
}

function announce(cause) {
  lastCause = cause;
  if (!cause) return notice.close();
  for (const part of notice.querySelectorAll("[data-cause]"))
    part.hidden = !part.dataset.cause.includes(cause);
  notice.querySelector("#tg-kept").hidden = isExposed();
  notice.querySelector("#tg-lost").hidden = !isExposed();
  notice.querySelector("#tg-restore").disabled = cause === "unreachable";
  if (notice.open) return;
  document.body.append(notice);
  notice.showModal();
}

/** Only a page that cannot reach the server has anything more to learn once its notice shows. */
async function watch() {
  const cause = await diagnose();
  if (Date.now() - leftAt > LEAVING_MILLISECONDS) announce(cause);
  if (!lastCause || lastCause === "unreachable") setTimeout(watch, POLL_MILLISECONDS);
}

addEventListener("beforeunload", (event) => {
  if (!isExposed() || notice.open) {
    leftAt = Date.now();
    return;
  }
  event.preventDefault();
  event.stopImmediatePropagation(); // Voilà's listener would end the kernel even if the visitor stays.
});
for (const input of ["pointerdown", "keydown"]) addEventListener(input, () => (lastInput = Date.now()), true);
addEventListener("hashchange", () => location.reload()); // Someone has pasted a link.
notice.addEventListener("close", () => lastCause && notice.showModal()); // Escape would bare a dead page.
notice.querySelector("#tg-restore").addEventListener("click", () => location.reload());
notice.querySelector("#tg-afresh").addEventListener("click", () => {
  history.replaceState(history.state, "", "#afresh");
  location.reload();
});
setTimeout(() => (document.getElementById("tg-slow").hidden = false), SLOW_MILLISECONDS);
setTimeout(watch, POLL_MILLISECONDS);
