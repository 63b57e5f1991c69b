// The user chooses what is in each field that can be edited, within what the field allows.
document.body.innerHTML = `<input id=free><input id=short maxlength=2><input id=amount type=number>
  <input id=level type=range min=1 max=3><input id=locked readonly><input id=off disabled><input id=set>
  <input id=tick type=checkbox><input type=radio name=size value=s checked><input type=radio name=size value=l>
  <select id=kind><option>a<option disabled>b<option>c</select>`;
const missing = (condition) => (condition ? null : {});
const when = (listener) => document.addEventListener("keyup", listener);

when(() => missing(free.value === "boom").x); // likely: null-access
when(() => missing(short.value.length > 2).x);
when(() => missing(amount.value === "boom").x);
when(() => missing(amount.valueAsNumber < -5).x); // likely: null-access
when(() => missing(level.value > 3).x);
when(() => missing(level.value === "3").x); // likely: null-access
when(() => missing(locked.value + off.value !== "").x);
when(() => missing((set.value = "a") !== set.value).x);
when(() => missing(tick.checked).x); // likely: null-access
when(() => document.querySelector("[name=size]:checked").value);
when(() => missing(document.querySelector("[name=size]:checked").value === "l").x); // likely: null-access
when(() => missing(kind.value === "b").x);
when(() => missing(kind.selectedIndex === 2).x); // likely: null-access
