let settings = null;
function load(text) {
  let result = null;
  const fixed = 1;
  const value = eval(text);
  console.log(value, fixed); // prints: … 1
  return result.total + settings.limit + typeof declaredByText.name;
}
load(`configure(${Math.random()})`);
