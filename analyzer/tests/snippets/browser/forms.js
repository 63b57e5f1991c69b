// Controls, forms and tables.
document.body.innerHTML = `<form name=order><input name=title value=a required><input name=count type=number max=5>
  <input type=radio name=size value=s checked><input type=radio name=size value=l><textarea name=note>hi</textarea>
  <select name=kind><option disabled>x<optgroup><option value=1> one <option>two  2</optgroup></select>
  <input type=range name=level min=1 max=4><input type=checkbox name=gift><button>Go</button></form>`;
const form = document.order;
console.log(form.title.value, form.elements.length, form[1].name, form.elements.size.value); // prints: a 9 count s
form.count.value = "1x";
form.size.value = "l";
console.log(form.count.value === "", form.size[0].checked, form.level.value, form.gift.value);
// prints: true false 3 on
console.log(form.kind.value, form.kind.selectedIndex, form.kind.options[2].text, form.kind.length);
// prints: 1 1 two 2 3
form.kind.value = "nothing";
console.log(form.kind.selectedIndex, form.kind.selectedOptions.length); // prints: -1 0
form.kind.add(new Option("three", "3", false, true));
console.log(new URLSearchParams(new FormData(form)).toString());
// prints: title=a&count=&size=l&note=hi&kind=3&level=3

form.count.value = 6;
console.log(form.checkValidity(), form.count.validity.rangeOverflow, form.title.validity.valid, form.count.form === form);
// prints: false true true true
let submissions = 0;
form.onsubmit = (event) => (event.preventDefault(), submissions++);
form.querySelector("button").click();
form.note.value = "changed";
form.reset();
form.querySelector("button").click();
console.log(submissions, form.note.value, form.size.value, form.kind.value); // prints: 1 hi s 1
form.kind.options.length = 1;
console.log(form.kind.options.length, form.kind[1]); // prints: 1 undefined

const table = document.createElement("table");
table.insertRow().insertCell().textContent = "b";
table.insertRow(0).insertCell(0).textContent = "a";
table.createTHead().insertRow();
console.log(table.innerHTML); // prints: <thead><tr></tr></thead><tbody><tr><td>a</td></tr><tr><td>b</td></tr></tbody>
table.deleteRow(1);
console.log(table.rows.length, table.rows[1].rowIndex, table.rows[1].cells[0].cellIndex, table.tBodies.length);
// prints: 2 1 0 1
