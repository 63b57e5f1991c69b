// No button leads to the first address again, and none to a draft that is gone. Back and Forward do.
document.body.innerHTML = "<button id=edit>Edit</button>";
let draft = null;

edit.onclick = () => {
  draft = { title: "New" };
  history.pushState({ isEditing: true }, "", "/edit");
};
addEventListener("popstate", (event) => {
  // steps: click #edit, go back, go forward
  if (event.state?.isEditing) document.title = draft.title; // likely: null-access
  else if (location.pathname === "/" && location.hash === "") draft = null;
});
