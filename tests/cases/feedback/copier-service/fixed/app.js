const trays = [{ paper: 'A4', sheets: 250 }, { paper: 'A4', sheets: 40 }, { paper: 'A3', sheets: 90 }];
const extra = document.getElementById('extra');
let copies = 0;
let duplex = false;

function lcd(text) {
  document.getElementById('lcd').textContent = text;
}

function execute(command) {
  if (command === 'meter') return `${copies} copies made`;
  const test = /^test tray ([1-3])$/.exec(command);
  if (test) {
    const tray = trays[Number(test[1]) - 1];
    return `${tray.sheets} sheets of ${tray.paper}`;
  }
  return 'Unknown command';
}

function openService() {
  extra.replaceChildren(document.getElementById('service').content.cloneNode(true));
  const command = extra.querySelector('#command');
  extra.querySelector('#run').addEventListener('click', () => lcd(execute(command.value.trim())));
  extra.querySelector('#leave').addEventListener('click', () => extra.replaceChildren());
}

document.getElementById('sign-in').addEventListener('click', () => {
  const code = document.getElementById('account').value;
  if (code === '*#7391#') openService();
  else lcd(/^\d{4}$/.test(code) ? `Charging account ${code}` : 'An account has four digits');
});
document.getElementById('copy').addEventListener('click', () => {
  copies += duplex ? 2 : 1;
  lcd('Copied');
});
document.getElementById('duplex').addEventListener('click', () => {
  duplex = !duplex;
  lcd(duplex ? 'Two sides' : 'One side');
});
