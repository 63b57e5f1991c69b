// The user can type only into fields that show and are not inert.
document.head.innerHTML = `<style>.step { display: none } .step.current { display: block }</style>`;
document.body.innerHTML = `<div id=first class="step current"><input id=past></div>
  <div id=second class=step><input id=present></div><div inert><input id=frozen></div>
  <details><summary><input id=summed></summary><input id=folded></details><dialog id=ask><input id=asked></dialog>
  <fieldset disabled><legend><input id=titled></legend><input id=grouped></fieldset>
  <div id=host><input id=slotted slot=a><input id=unslotted></div><div id=shy><input id=hosted></div><input id=go>`;
host.attachShadow({ mode: "open" }).innerHTML = "<slot name=a></slot>";
shy.attachShadow({ mode: "open" }).innerHTML = "<style>:host(:not([open])) { display: none }</style><slot></slot>";
first.classList.remove("current");
second.classList.add("current");
const typed = (field) => (field.value === "b" ? null : {});

go.addEventListener("keydown", () => [past, frozen, folded, asked, grouped, unslotted, hosted].map((it) => typed(it).x));
go.addEventListener("keydown", () => typed(present).x); // likely: null-access
go.addEventListener("keydown", () => typed(summed).x); // likely: null-access
go.addEventListener("keydown", () => typed(titled).x); // likely: null-access
go.addEventListener("keydown", () => typed(slotted).x); // likely: null-access
go.addEventListener("keydown", () => (ask.showModal(), typed(present).x));
go.addEventListener("keydown", () => (ask.showModal(), ask.close(), typed(present).x)); // likely: null-access
