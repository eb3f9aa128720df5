// A message names a control, and a click on that name leads to it.

/**
 * Calls `follow` when a link is clicked that has this data attribute, wherever it is on the page.
 * @param {"control" | "field"} kind
 * @param {(name: string, link: Element) => void} follow
 * @param {AbortSignal} signal
 */
export function onLead(kind, follow, signal) {
  /** @param {Event} event */
  function hear({ target }) {
    const link = target instanceof Element && target.closest(`.tg-lead[data-${kind}]`);
    if (link) follow(link.getAttribute(`data-${kind}`), link);
  }
  document.addEventListener("click", hear, { signal });
}

/**
 * Puts the cursor into a field or a parameter's box, unfolding what hides it. False if there is none.
 * @param {Element} root @param {string} name
 */
export function goTo(root, name) {
  const control = root.querySelector(`[name="${name}"], .tg-control.tg-${name} input`);
  if (!(control instanceof HTMLElement)) return false;
  control.closest("details")?.setAttribute("open", "");
  control.focus();
  if (control instanceof HTMLInputElement) control.select();
  return true;
}

/** The control of that name which is nearest to the link. @param {string} name @param {Element} link */
export function goToNearest(name, link) {
  let root = link.parentElement;
  while (root && !goTo(root, name)) root = root.parentElement;
}
