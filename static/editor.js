// Makes the editor live. The server still renders everything: this only posts the form and swaps in what comes back.

import { openPage, whileBusy } from "./busy.js";
import { onTableKey } from "./editor-keys.js";
import { forgetDraft, keepDraft, offerDrafts } from "./editor-drafts.js";
import { reveal, showPreview } from "./editor-preview.js";

const TYPING_PAUSE_MS = 250;

let timer = 0;
/** Counts edits, so that an answer to an older state of the form can be told. */
let edits = 0;
let isPreviewing = false;
let isActing = false;

/** @returns {HTMLFormElement} */
function editor() {
  return /** @type {HTMLFormElement} */ (document.getElementById("editor"));
}

/** @returns {URLSearchParams} */
function fields() {
  return new URLSearchParams([...new FormData(editor())].map(([name, value]) => [name, String(value)]));
}

/** The form has buttons named `action`, which hide the property. @returns {string} */
function address() {
  return editor().getAttribute("action") ?? "";
}

/** @param {string} text */
function showTrouble(text) {
  const line = Object.assign(document.createElement("p"), { className: "notice bad", textContent: text });
  document.getElementById("status")?.replaceChildren(line);
}

async function fetchPreview() {
  const response = await fetch("/preview", { method: "POST", body: fields(), redirect: "error" });
  if (!response.ok) throw new Error(response.statusText);
  return response.json();
}

/** One request at a time; edits made meanwhile cause one more. */
async function preview() {
  if (isPreviewing) return;
  isPreviewing = true;
  const seen = edits;
  try {
    const answer = await whileBusy("Checking the plan…", fetchPreview());
    if (seen === edits) showPreview(editor(), answer);
    // Only the server can draw the fields of a PA segment, or move values to a new rate.
    if (seen === edits && answer.needsRedrawing) await act("check");
  } catch {
    showTrouble("The plan cannot be checked just now. What you typed is kept in this browser.");
  }
  isPreviewing = false;
  if (seen !== edits) await preview();
}

/**
 * Takes over the server's form, and keeps what the user had unfolded.
 * @param {HTMLElement} fresh
 */
function swap(fresh) {
  const old = editor();
  const focused = document.activeElement?.id;
  const unfolded = new Set([...old.querySelectorAll("details[open], .unfold:checked")].map((element) => element.id));
  for (const details of fresh.querySelectorAll("details")) details.open ||= unfolded.has(details.id);
  for (const box of fresh.querySelectorAll("input")) box.checked ||= box.type === "checkbox" && unfolded.has(box.id);
  const wanted = fresh.querySelector("[autofocus]");
  wanted?.removeAttribute("autofocus");
  old.replaceWith(fresh);
  document.getElementById("keys")?.removeAttribute("hidden");
  const next = wanted ?? (focused ? document.getElementById(focused) : null);
  if (next instanceof HTMLElement) next.focus();
  fresh.querySelector(".sheet > .notice")?.scrollIntoView({ block: "center" });
}

/**
 * @param {URLSearchParams} body
 * @returns {Promise<Document | string>} the page that came back, or the address of the saved report
 */
async function post(body) {
  const response = await fetch(address(), { method: "POST", body });
  if (response.redirected && new URL(response.url).pathname.endsWith("/report")) return response.url;
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

/**
 * Does what a button of the form would do.
 * @param {string} action
 * @param {URLSearchParams} body
 */
async function act(action, body = fields()) {
  if (isActing) return;
  isActing = true;
  edits += 1;
  body.set("action", action);
  const focused = document.activeElement;
  // Anything typed while the answer is on its way would be swapped away.
  editor().inert = true;
  try {
    const page = await whileBusy(action === "save" ? "Saving…" : "Checking the plan…", post(body));
    if (typeof page === "string") {
      clearTimeout(timer);
      forgetDraft();
      openPage(page);
      return;
    }
    const fresh = page.getElementById("editor");
    editor().inert = false;
    if (focused instanceof HTMLElement) focused.focus();
    if (fresh) {
      swap(fresh);
      keepDraft(address(), fields());
    } else {
      const cause = page.querySelector("[role=alert]")?.textContent ?? "Sign in again in another tab, then retry.";
      showTrouble(`That did not work. ${cause} What you typed is still here.`);
    }
  } catch {
    showTrouble("The service cannot be reached. What you typed is kept in this browser.");
  } finally {
    editor().inert = false;
    isActing = false;
  }
}

document.addEventListener("input", ({ target }) => {
  if (!(target instanceof Element) || !target.matches("#editor [name]")) return;
  edits += 1;
  keepDraft(address(), fields());
  clearTimeout(timer);
  timer = window.setTimeout(preview, TYPING_PAUSE_MS);
});

document.addEventListener("submit", (event) => {
  if (event.target !== editor()) return;
  event.preventDefault();
  void act(event.submitter?.getAttribute("value") ?? "check");
});

document.addEventListener("paste", (event) => {
  const text = event.clipboardData?.getData("text/plain") ?? "";
  const { target } = event;
  if (!(target instanceof Element) || !target.matches(".grid [name]") || !/[\t\n]/.test(text.trim())) return;
  event.preventDefault();
  const body = fields();
  body.set(`paste.${target.id}`, text);
  void act(`paste:${target.id}`, body);
});

document.addEventListener("click", ({ target }) => {
  const link = target instanceof Element ? target.closest("#status a[href^='#']") : null;
  const path = link?.getAttribute("href")?.slice(1);
  if (path) reveal(document.getElementById(path));
});

document.addEventListener("keydown", (event) => {
  const bulk = event.target instanceof HTMLInputElement ? event.target.closest(".bulk") : null;
  if ((event.ctrlKey || event.metaKey) && event.key === "s") {
    event.preventDefault();
    void act("save");
  } else if (bulk && event.key === "Enter") {
    event.preventDefault();
    bulk.querySelector("button")?.click();
  } else {
    onTableKey(event, act);
  }
});

document.getElementById("keys")?.removeAttribute("hidden");
offerDrafts(address(), (body) => act("check", body));
if (editor().hasAttribute("data-changed")) keepDraft(address(), fields());
