// On constants, each built-in gives one exact result.
console.log(JSON.stringify("a, b,c".split(/\s*(,)\s*/, 4))); // prints: ["a",",","b",","]
console.log("2026-12-21".replace(/(?<year>\d+)-(\d+)-(\d+)/, "$3.$2.$<year>")); // prints: 21.12.2026
console.log("a1b22".replace(/\d+/g, (digits, index) => `<${digits.length}@${index}>`)); // prints: a<1@1>b<2@3>
console.log([..."x=1;y=2".matchAll(/(\w)=(\d)/g)].map((match) => match[1] + match.index).join()); // prints: x0,y4
console.log(/(\d+)px/.test("a 12px b"), RegExp.$1, RegExp.rightContext.length); // prints: true 12 2
console.log([..."a😀"].length, "ß".toUpperCase(), "7".padStart(3, "0")); // prints: 2 SS 007
console.log(["b", "B", "a", "_", "1"].sort((a, b) => a.localeCompare(b)).join("")); // prints: _1abB
console.log((1.45).toFixed(1), (255.5).toString(16), parseInt("12px"), BigInt.asIntN(8, 255n) === -1n); // prints: 1.4 ff.8 12 true
console.log(new Date(2024, 1, 30).toISOString()); // prints: 2024-03-01T00:00:00.000Z
console.log(new Date("Dec 21, 2026 1:05 PM").toUTCString()); // prints: Mon, 21 Dec 2026 13:05:00 GMT
console.log(JSON.stringify(JSON.parse('{"b":[1e2,"\\ud800"],"1":null,"b":0}'))); // prints: {"1":null,"b":0}
console.log(encodeURIComponent("a b/€"), decodeURI("%41%2F"), escape("é€")); // prints: a%20b%2F%E2%82%AC A%2F %E9%u20AC
console.log('"'.link('"'), "abc".substr(-2, 1), new Date(0).getYear()); // prints: <a href="&quot;">"</a> b 70
