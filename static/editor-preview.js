// Shows the server's verdict on a draft without touching what is being typed.

/**
 * @typedef {object} Preview
 * @property {string} status HTML that the server rendered and escaped
 * @property {{path: string, message: string}[]} errors
 * @property {Record<string, string>} placeholders what the fields that are left out come to
 */

/**
 * @param {HTMLFormElement} form
 * @param {Preview} preview
 */
export function showPreview(form, { status, errors, placeholders }) {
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
    const unfold = control.closest(".folded")?.closest(".rows")?.querySelector(".unfold");
    if (unfold instanceof HTMLInputElement) unfold.checked = true;
  }
  for (const [path, text] of Object.entries(placeholders)) {
    document.getElementById(path)?.setAttribute("placeholder", text);
  }
}
