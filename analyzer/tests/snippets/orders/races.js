// The user acts before a timer is due.
document.body.innerHTML = "<button id=toast>Toast</button><button id=dismiss>Dismiss</button>";
let shown = null;

toast.onclick = () => {
  shown = { fades: false };
  // steps: click #toast, click #dismiss, wait 2850 ms
  setTimeout(() => (shown.fades = true), 3000); // likely: null-access
};
dismiss.onclick = () => (shown = null);
