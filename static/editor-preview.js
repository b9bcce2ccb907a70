// Shows the server's verdict on a draft without touching what is being typed.

/**
 * @typedef {object} Preview
 * @property {string} status HTML that the server rendered and escaped
 * @property {{path: string, message: string}[]} errors
 * @property {string[]} faults the paths that findings of an error point to
 * @property {string | null} proposedWatchdog
 * @property {[string, string] | null} noise what the plan says of damaged frames: a key, and a sentence
 * @property {Record<string, string>} placeholders what the fields that are left out come to
 */

/**
 * Unfolds whatever hides an element.
 * @param {Element | null} element
 */
export function reveal(element) {
  const unfold = element?.closest(".folded")?.closest(".rows")?.querySelector(".unfold");
  if (unfold instanceof HTMLInputElement) unfold.checked = true;
  for (let fold = element?.closest("details"); fold; fold = fold.parentElement?.closest("details")) fold.open = true;
}

/**
 * Keeps the switch in step with what is typed under “Transient faults”.
 * @param {HTMLFormElement} form
 * @param {string} key
 * @param {string} sentence
 */
function showNoise(form, key, sentence) {
  for (const button of form.querySelectorAll("#noise button")) {
    button.setAttribute("aria-pressed", String(button.id === `noise:${key}`));
    button.toggleAttribute("disabled", key === "stated");
  }
  form.querySelector("#noise > .muted")?.replaceChildren(sentence);
}

/**
 * @param {HTMLFormElement} form
 * @param {Preview} preview
 */
export function showPreview(form, { status, errors, faults, proposedWatchdog, noise, placeholders }) {
  const panel = document.getElementById("status");
  if (panel) panel.innerHTML = status;
  for (const mistake of form.querySelectorAll(".mistake")) mistake.remove();
  for (const control of form.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
  for (const { path, message } of errors) {
    const control = document.getElementById(path);
    if (!control?.matches("input, select")) continue;
    const id = `error:${path}`;
    control.after(Object.assign(document.createElement("span"), { className: "mistake", id, textContent: message }));
    control.setAttribute("aria-invalid", "true");
    control.setAttribute("aria-describedby", id);
    reveal(control);
  }
  for (const control of faults.map((path) => document.getElementById(path))) {
    if (control?.matches("input, select")) reveal(control);
  }
  for (const proposal of form.querySelectorAll(".proposal")) {
    proposal.toggleAttribute("hidden", proposedWatchdog === null);
    proposal.querySelector("span")?.replaceChildren(proposedWatchdog ?? "");
  }
  if (noise) showNoise(form, ...noise);
  for (const [path, text] of Object.entries(placeholders)) {
    document.getElementById(path)?.setAttribute("placeholder", text);
  }
}
