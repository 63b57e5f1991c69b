document.body.innerHTML = "<input id=title><button id=next></button><button id=reset></button><p></p>";
const drafts = ["", "", "", "", ""];
title.oninput = () => (drafts[0] = title.value);
next.onclick = () => {
  document.querySelector("p").innerHTML = drafts.pop(); // likely: dom-xss
  drafts.unshift("");
};
reset.onclick = () => drafts.fill("");
