// What a later handler tests decides what is typed earlier, though the field is empty by then.
document.body.innerHTML = "<input id=tag><button id=keep>Keep</button><button id=sort>Sort</button>";
const tags = [];

keep.onclick = () => {
  tags.push(tag.value);
  tag.value = "";
};
// steps: type "due:" into #tag, click #keep, click #sort
sort.onclick = () => tags.map((text) => (text.startsWith("due:") ? null : text).length); // likely: null-access
