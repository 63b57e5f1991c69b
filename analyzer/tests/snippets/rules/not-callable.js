const basket = { clear() {}, size: 0 };
class Shelf {}
switch (prompt()) {
  case "slip":
    basket.claer(); // likely: not-callable: `basket.claer` is undefined here, not a function
  case "number":
    basket.size(); // likely: not-callable: `basket.size` is a number here, not a function
  case "class":
    Shelf(); // likely: not-callable: `Shelf` is a class, and is called without `new`
  case "method":
    new basket.clear(); // likely: not-callable: `basket.clear` is not a constructor
  default:
    if (basket.sort) basket.sort();
    basket.sort?.();
}
