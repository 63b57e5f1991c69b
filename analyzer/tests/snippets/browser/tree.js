// Nodes, their links and their mutations.
document.body.innerHTML = "<ul id=list><li>a</li> <li>b</li><!--c--></ul>";
const list = document.getElementById("list");
const [first, second] = list.children;
console.log(list.childNodes.length, list.childElementCount, list.lastChild.nodeName, list.nodeName);
// prints: 4 2 #comment UL
console.log(first.nextSibling.nodeType, first.nextElementSibling === second, first.previousSibling);
// prints: 3 true null
list.insertBefore(second, first);
console.log(list.textContent + ".", first.compareDocumentPosition(second), list.compareDocumentPosition(first));
// prints: ba . 2 20
second.after("x", document.createElement("hr"));
first.replaceWith(first, "y");
console.log(list.innerHTML); // prints: <li>b</li>x<hr><li>a</li>y <!--c-->
list.normalize();
console.log(list.childNodes.length, list.cloneNode(true).outerHTML === list.outerHTML, list.cloneNode().firstChild);
// prints: 6 true null

const fragment = new DocumentFragment();
fragment.append(first, second);
console.log(first.isConnected, first.parentNode === fragment, first.parentElement, list.contains(first));
// prints: false true null false
list.replaceChildren(fragment);
console.log(list.outerHTML, fragment.hasChildNodes()); // prints: <ul id="list"><li>a</li><li>b</li></ul> false
first.insertAdjacentHTML("afterend", "<li>&lt;c&gt;");
second.outerHTML = "<li class=d>";
console.log(list.innerHTML, second.parentNode); // prints: <li>a</li><li>&lt;c&gt;</li><li class="d"></li> null
console.log(first.firstChild.splitText(0).data, first.childNodes.length); // prints: a 2

const template = document.createElement("template");
template.innerHTML = "<tr><td>cell";
console.log(template.childNodes.length, template.content.firstChild.tagName, template.innerHTML);
// prints: 0 TR <tr><td>cell</td></tr>

const failure = (action) => {
  try {
    action();
  } catch (error) {
    return error.name;
  }
};
console.log(failure(() => list.appendChild(null)), failure(() => list.removeChild(second)));
// prints: TypeError NotFoundError
console.log(failure(() => first.append(list)), failure(() => document.createElement("<p>")));
// prints: HierarchyRequestError InvalidCharacterError
const parsed = new DOMParser().parseFromString("<title> a  b </title><p>text", "text/html");
console.log(parsed.title, parsed.body.firstChild.ownerDocument === parsed, parsed.defaultView);
// prints: a b true null
