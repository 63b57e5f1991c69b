// Storage, addresses, copies and the order of tasks.
localStorage.clear();
localStorage.setItem("a", 1);
localStorage.b = null;
console.log(localStorage.a, localStorage.getItem("b"), localStorage.getItem("c"), Object.keys(localStorage).sort().join());
// prints: 1 null null a,b
delete localStorage.a;
console.log(localStorage.length, sessionStorage.getItem("b"), "b" in localStorage); // prints: 1 null true

const url = new URL("../c?x=1&x=2&y=a+b", "https://example.test:443/a/b/");
url.searchParams.set("x", "é &");
url.hash = "end";
console.log(url.href, url.searchParams.get("y"), url.searchParams.get("z"), URL.canParse("c"));
// prints: https://example.test/a/c?x=%C3%A9+%26&y=a+b#end a b null false
console.log(JSON.stringify([...new URLSearchParams({ a: 1, b: [2, 3] })]), btoa("hi"), atob("aGk"));
// prints: [["a","1"],["b","2,3"]] aGk= hi
const twice = new URLSearchParams("a=1&a=2");
twice.delete("a", "1");
console.log(`${twice}`, twice.has("a", "1"), twice.has("a", 2), atob("YR==")); // prints: a=2 false true a
console.log(new Request(new Request("/", { headers: { a: "1" } })).headers.get("a")); // prints: 1
console.log(new Headers({ "X-A": "1" }).get("x-a"), new Response("", { status: 404 }).ok); // prints: 1 false

const original = { list: [1, new Date(5)], map: new Map([[1, { a: 2 }]]) };
original.self = original;
const copy = structuredClone(original);
console.log(copy.self === copy, copy.list[1].getTime(), copy.map.get(1).a, copy.list === original.list);
// prints: true 5 2 false

const log = [];
setTimeout(() => console.log(log.join(" ")), 90); // prints: job timer #there interval
const interval = setInterval(() => (log.push("interval"), clearInterval(interval)), 60);
clearTimeout(setTimeout(() => log.push("never")));
setTimeout((word) => queueMicrotask(() => log.push(word)), 0, "timer");
Promise.resolve().then(() => log.push("job"));
addEventListener("hashchange", () => setTimeout(() => log.push(location.hash), 30));
history.replaceState(null, "", "/");
location.hash = "there";
