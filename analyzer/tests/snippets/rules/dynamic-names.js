const score = 0;
function viaEval(text) {
  eval(text);
  return () => scroe + declaredByText();
}
function viaWith(object) {
  with (object) return scoer + suppliedByObject();
}
function plain() {
  return socre; // likely: undeclared-variable: `socre` is not declared here
}
addEventListener("never", [viaEval, viaWith, plain].at);
