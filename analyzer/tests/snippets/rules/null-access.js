const coupons = { SPRING: { amount: 5 } };
const kind = prompt();
if (kind === "read") {
  const coupon = coupons[prompt()];
  coupon.amount; // likely: null-access: `coupon` is undefined here
} else if (kind === "write") {
  const found = /\d/.exec("none");
  found.index = 1; // likely: null-access: `found` is null here
} else if (kind === "pattern") {
  const { amount } = coupons.WINTER; // likely: null-access: `coupons.WINTER` is undefined here
} else if (kind === "guarded") {
  const coupon = coupons[prompt()];
  if (coupon) coupon.amount;
  coupon?.amount;
} else {
  try {
    coupons.WINTER.amount;
  } catch {}
}
