const lookup = require('./rates');

function showPrice(amount, currency) {
  lookup(currency).on('rate', (rate) => {
    console.log((amount * rate).toFixed(2) + ' ' + currency);
  });
}

showPrice(20, 'USD');
showPrice(20, 'EUR');
