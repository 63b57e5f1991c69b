// An event that the page would not let happen raises no likely alarm.
document.body.innerHTML = `<form id=checked><input id=title required value=a><input id=note></form>
  <form id=unchecked novalidate><input id=word required value=a></form>
  <input id=code value=a><button id=send></button><button id=off disabled></button><button id=under></button>
  <input id=age value=1><input id=agree type=checkbox><button id=go></button>`;
const missing = (condition) => (condition ? null : {});
const value = (id) => document.getElementById(id).value;

checked.onsubmit = () => missing(value("title") === "").x;
checked.addEventListener("submit", () => missing(value("note") === "b").x); // likely: null-access
unchecked.onsubmit = () => missing(value("word") === "").x; // likely: null-access

code.oninput = () => (send.disabled = code.value === "");
send.onkeydown = () => missing(code.value === "").x; // possible: null-access
off.onkeydown = () => missing(code.value === "b").x;
under.onclick = () => missing(code.value === "b").x; // possible: null-access

age.onblur = () => (age.value = age.value.slice(0, 1));
go.onkeydown = () => missing(age.value === "12").x; // possible: null-access
age.onkeydown = () => missing(age.value === "12").x; // likely: null-access
agree.onclick = () => (go.hidden = agree.checked);
go.onkeyup = () => missing(agree.checked).x; // possible: null-access
go.onanimationend = () => missing(age.value === "2").x; // possible: null-access
