// A limit shows only after many events of one kind, and to another handler.
document.body.innerHTML = "<button id=add>Add</button><button id=show>Show</button>";
const shelves = [{ label: "top" }, { label: "bottom" }];
let books = 0;

add.onclick = () => books++;
// steps: click #add (24 times), click #show
show.onclick = () => shelves[books < 24 ? books % 2 : 2].label; // likely: null-access
