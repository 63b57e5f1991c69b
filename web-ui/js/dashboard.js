// Keys, selection, undo, copying and the theme. Each page works without it.

"use strict";

const THEME_KEY = "foreclick-theme";
const EDITOR_KEY = "foreclick-editor";
const DECISION_KEY = "foreclick-decision";
/** @type {Record<string, string>} */
const DECIDED = { accepted: "accepted", "false-alarm": "dismissed as false", fixed: "marked as fixed", open: "kept open", undo: "put back" };

/**
 * What the page that follows a triage form needs to know of it. `row` is the place of the focus, and -1 outside a list.
 * @typedef {{triage: string, ids: string[], action: string, back: string, row: number, scroll: number}} Decision
 */

/** @type {(selector: string) => HTMLInputElement[]} */
const all = (selector) => /** @type {HTMLInputElement[]} */ ([...document.querySelectorAll(selector)]);
const boxes = () => all("input[type=checkbox][name=id]");

/** @param {string | null} theme */
function applyTheme(theme) {
  if (theme) document.documentElement.dataset.theme = theme;
}

function switchTheme() {
  const theme = document.documentElement.dataset.theme;
  const isDark = theme ? theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  localStorage.setItem(THEME_KEY, isDark ? "light" : "dark");
  applyTheme(localStorage.getItem(THEME_KEY));
}

function showSelection() {
  const [count, [master]] = [boxes().filter((box) => box.checked).length, all("#select-all")];
  if (!master) return;
  master.checked = count > 0 && count === boxes().length;
  master.indeterminate = count > 0 && !master.checked;
  for (const label of all("#selected")) label.textContent = `${count} selected`;
  for (const control of all(".bulk [name]")) control.disabled = count === 0;
}

const rowLinks = () => all("[data-row] a[data-open]");
const focusedRow = () => rowLinks().findIndex((link) => link.closest("[data-row]")?.contains(document.activeElement));

/** @param {number} row */
function focusRow(row) {
  rowLinks()[Math.min(Math.max(row, 0), rowLinks().length - 1)]?.focus();
}

/** @param {string} message @param {Decision} [toUndo] */
function announce(message, toUndo) {
  const toast = /** @type {HTMLFormElement} */ (document.querySelector("#toast"));
  for (const input of all("#toast input")) input.remove();
  for (const [name, value] of toUndo ? [["back", toUndo.back], ...toUndo.ids.map((id) => ["id", id])] : []) {
    toast.append(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
  }
  if (toUndo) toast.action = toUndo.action;
  all("#toast button")[0].hidden = !toUndo;
  toast.hidden = false;
  all("#toast [role=status]")[0].textContent = message;
}

/** @param {SubmitEvent} event */
function noteDecision({ target, submitter }) {
  const form = /** @type {HTMLFormElement} */ (target);
  const fields = new FormData(form, submitter);
  if (!fields.has("triage")) return;
  const row = focusedRow() >= 0 ? focusedRow() : boxes().findIndex((box) => box.checked);
  const [triage, back] = [String(fields.get("triage")), String(fields.get("back"))];
  /** @type {Decision} */
  const decision = { triage, ids: fields.getAll("id").map(String), action: form.action, back, row, scroll: scrollY };
  sessionStorage.setItem(DECISION_KEY, JSON.stringify(decision));
}

/** A decision that was refused ends on a page of its own, and is not confirmed. */
function confirmDecision() {
  /** @type {Decision | null} */
  const decision = JSON.parse(sessionStorage.getItem(DECISION_KEY) ?? "null");
  sessionStorage.removeItem(DECISION_KEY);
  if (!decision || decision.back.split("?")[0] !== location.pathname) return;
  const { triage, ids, row, scroll } = decision;
  scrollTo(0, scroll);
  const restored = triage === "undo" ? boxes().findIndex((box) => ids.includes(box.value)) : -1;
  if (Math.max(restored, row) >= 0) focusRow(restored >= 0 ? restored : row);
  announce(`${ids.length} finding${ids.length === 1 ? "" : "s"} ${DECIDED[triage]}.`, triage === "undo" ? undefined : decision);
}

/** Over plain HTTP on another host there is no clipboard, so the text is shown instead. */
async function copyMarkdown() {
  const [field] = all("#markdown");
  try {
    await navigator.clipboard.writeText(field.value);
    announce("Copied as Markdown.");
  } catch {
    field.hidden = false;
    field.select();
    announce("The browser does not allow copying here. The text is selected.");
  }
}

function applyEditor() {
  const [[choice], [link]] = [all("#editor"), all("#editor-link")];
  if (!choice) return;
  choice.value = localStorage.getItem(EDITOR_KEY) ?? "vscode";
  link.setAttribute("href", String(link.getAttribute("href")).replace(/^\w+/, choice.value || "vscode"));
}

/** @returns {HTMLInputElement | null | undefined} */
const focusedBox = () => document.activeElement?.closest("[data-row]")?.querySelector("input[type=checkbox]");

/** With nothing selected, a key applies to the row that has the focus. @param {string} key */
function pressButton(key) {
  const [button] = all(`:is(.bulk, .foot, #toast:not([hidden])) [data-key="${CSS.escape(key)}"]:not([hidden])`);
  if (button?.disabled) focusedBox()?.click();
  button?.click();
  return Boolean(button);
}

/** Returns whether the key meant anything. @param {string} key */
function obey(key) {
  if (key === "j" || key === "k") focusRow(focusedRow() + (key === "j" ? 1 : -1));
  else if (key === "x") focusedBox()?.click();
  else if (key === "/") all("input[type=search]")[0]?.focus();
  else return pressButton(key);
  return true;
}

document.addEventListener("keydown", (event) => {
  const isTyping = event.target instanceof Element && event.target.matches("input:not([type=checkbox]), select, textarea");
  if (isTyping && event.key === "Escape") /** @type {HTMLElement} */ (event.target).blur();
  // Enter would press the form's first button, and so decide for the user.
  if (isTyping && event.key === "Enter" && all(".bulk input").includes(/** @type {any} */ (event.target))) event.preventDefault();
  if (!isTyping && !event.ctrlKey && !event.metaKey && !event.altKey && obey(event.key)) event.preventDefault();
});

document.addEventListener("change", ({ target }) => {
  if (target instanceof HTMLInputElement && target.id === "select-all") {
    for (const box of boxes()) box.checked = target.checked;
  }
  if (target instanceof HTMLSelectElement && target.form?.matches(".filters")) target.form.requestSubmit();
  if (target instanceof HTMLSelectElement && target.id === "editor") {
    localStorage.setItem(EDITOR_KEY, target.value);
    applyEditor();
  }
  showSelection();
});

document.addEventListener("submit", noteDecision);

// Back may bring a page as it was left: with filters that were changed, or from before a decision.
addEventListener("pageshow", ({ persisted }) => (persisted ? location.reload() : showSelection()));

document.addEventListener("DOMContentLoaded", () => {
  for (const element of all("[data-needs-script]")) element.hidden = false;
  all("#theme")[0]?.addEventListener("click", switchTheme);
  all("#copy")[0]?.addEventListener("click", copyMarkdown);
  applyEditor();
  showSelection();
  confirmDecision();
});

applyTheme(localStorage.getItem(THEME_KEY));
