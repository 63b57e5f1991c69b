// Keys, selection and the theme. Each page works without it.

"use strict";

const THEME_KEY = "foreclick-theme";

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

/** @param {number} by */
function moveFocus(by) {
  const links = all("[data-row] a[data-open]");
  const at = links.findIndex((link) => link.closest("[data-row]")?.contains(document.activeElement));
  links[Math.min(Math.max(at + by, 0), links.length - 1)]?.focus();
}

/** @returns {HTMLInputElement | null | undefined} */
const focusedBox = () => document.activeElement?.closest("[data-row]")?.querySelector("input[type=checkbox]");

/** With nothing selected, a key applies to the row that has the focus. @param {string} key */
function pressButton(key) {
  const [button] = all(`:is(.bulk, .foot) [data-key="${CSS.escape(key)}"]`);
  if (button?.disabled) focusedBox()?.click();
  button?.click();
  return Boolean(button);
}

/** Returns whether the key meant anything. @param {string} key */
function obey(key) {
  if (key === "j" || key === "k") moveFocus(key === "j" ? 1 : -1);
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
  showSelection();
});

document.addEventListener("DOMContentLoaded", () => {
  for (const element of all("[data-needs-script]")) element.hidden = false;
  all("#theme")[0]?.addEventListener("click", switchTheme);
  showSelection();
});

applyTheme(localStorage.getItem(THEME_KEY));
