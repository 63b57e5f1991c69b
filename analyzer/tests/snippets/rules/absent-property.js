const rate = { base: 4, palletFee: 15 };
const weight = Number(prompt());
let price = rate.base;
if (weight > 500) price += rate.paletFee; // likely: absent-property: `rate.paletFee` is undefined: nothing defines `paletFee`
if (weight > rate.limitt) price = 0; // likely: absent-property
if (rate.discount) price -= rate.discount;
price += rate.surcharge || 0;
