var Desk = {
  rates: {
    USD: { name: 'US dollars', buy: 0.91 },
    GBP: { name: 'pounds', buy: 1.16 },
    TRY: { name: 'lira', buy: 0.027 },
    RON: { name: 'lei', buy: 0.2 }
  },
  withdrawn: {
    TRL: { successor: 'TRY', per: 1000000 },
    ROL: { successor: 'RON', per: 10000 },
    BGL: { successor: 'BGN', per: 1000 }
  },

  has: function (table, code) {
    return Object.prototype.hasOwnProperty.call(table, code);
  },

  quote: function (code, amount, fee) {
    if (this.has(this.withdrawn, code)) {
      amount /= this.withdrawn[code].per;
      code = this.withdrawn[code].successor;
    }
    if (!this.has(this.rates, code)) {
      return 'We do not buy that currency.';
    }
    var euros = amount * this.rates[code].buy;
    return 'We pay ' + Math.max(0, euros - fee).toFixed(2) + ' euros for your ' + this.rates[code].name;
  }
};

function say(text) {
  document.querySelector('#result').textContent = text;
}

document.querySelector('#quote').onclick = function () {
  var code = document.querySelector('#code').value.toUpperCase();
  var amount = Number(document.querySelector('#bundle').value);
  say(Desk.quote(code, amount, document.querySelector('#member').checked ? 0 : 2));
};
document.querySelector('#list').onclick = function () {
  say(Object.keys(Desk.rates).join(', '));
};
document.querySelector('#wipe').onclick = function () {
  say('');
};
