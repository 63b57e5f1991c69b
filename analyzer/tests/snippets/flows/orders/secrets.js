document.body.innerHTML = "<input id=user><input id=pin type=password><button id=a></button><button id=b></button><button id=c></button>";
const form = { user: "", pin: "" };
user.oninput = () => (form.user = user.value);
pin.oninput = () => (form.pin = pin.value);
a.onclick = () => console.log({ attempt: { form } }); // likely: secret-leak
b.onclick = () => {
  console.log(form.user, form.pin.length);
  fetch("/login", { method: "POST", body: form.pin }).catch(() => {});
  localStorage.pin = encodeURIComponent(form.pin); // likely: secret-leak
};
c.onclick = () => {
  fetch(`/check?${new URLSearchParams({ pin: form.pin })}`).catch(() => {}); // likely: secret-leak
  form.pin = "";
  sessionStorage.form = JSON.stringify(form);
};
