(function (doc) {
  var fleet = doc.getElementById('fleet');
  var manage = doc.getElementById('manage');
  var installed = 0;

  function child(parent, tag, className, text) {
    var node = parent.appendChild(doc.createElement(tag));
    node.className = className;
    node.textContent = text;
    return node;
  }

  function showLevel(id, text) {
    var cell = doc.querySelector('#' + id + ' .level');
    if (cell) cell.textContent = text;
  }

  function checkToner(id) {
    var request = new XMLHttpRequest();
    request.open('GET', 'api/toner.json');
    request.responseType = 'json';
    request.onloadend = function () {
      var body = request.status === 200 ? request.response : null;
      showLevel(id, body && typeof body.percent === 'number' ? body.percent + '% ' : 'no answer ');
    };
    request.send();
  }

  function install() {
    if (fleet.children.length >= 5) return;
    var row = child(fleet, 'li', 'printer', 'Printer ' + ++installed + ' ');
    row.id = 'printer-' + installed;
    child(row, 'span', 'level', '');
    child(row, 'button', 'check', 'Check toner').onclick = function () { checkToner(row.id); };
    child(row, 'button', 'retire', 'Retire').onclick = function () { fleet.removeChild(row); };
  }

  manage.onchange = function () { fleet.className = manage.checked ? 'managed' : ''; };
  doc.getElementById('install').onclick = install;
  doc.getElementById('forget').onclick = function () {
    for (var i = 0; i < fleet.children.length; i++) showLevel(fleet.children[i].id, '');
  };

  install();
  install();
})(document);
