function exits(way) {
  const trail = [];
  outer: for (const round of [1, 2]) {
    try {
      try {
        while (true) {
          if (way === "break") break outer;
          if (way === "continue") continue outer;
          if (way === "return") return trail;
          if (way === "throw") throw "thrown";
          break;
        }
      } finally {
        trail.push(`inner${round}`);
      }
    } catch (error) {
      trail.push(error);
    } finally {
      trail.push(`outer${round}`);
    }
    trail.push("end");
  }
  return trail;
}
console.log(exits("break").join()); // prints: inner1,outer1
console.log(exits("continue").join()); // prints: inner1,outer1,inner2,outer2
console.log(exits("return").join()); // prints: inner1,outer1
console.log(exits("throw").join()); // prints: inner1,thrown,outer1,end,inner2,thrown,outer2,end
console.log(exits("none").join()); // prints: inner1,outer1,end,inner2,outer2,end

function keeps(value) {
  try {
    return value;
  } finally {
    value = "changed";
  }
}
console.log(keeps("kept")); // prints: kept

function overrides() {
  done: try {
    throw "lost";
  } finally {
    break done;
  }
  try {
    return "lost";
  } finally {
    return "finally";
  }
}
console.log(overrides()); // prints: finally

function cases(value) {
  let text = "";
  switch (value) {
    case 1:
      text += "one ";
    default:
      text += "default ";
    case 2:
      text += "two";
      break;
    case 3:
      text += "three";
  }
  return text;
}
console.log([1, 2, 3, 4].map(cases).join()); // prints: one default two,two,three,default two

let rounds = 0;
do {
  if (++rounds < 3) continue;
} while (rounds < 2);
console.log(`${rounds}`); // prints: 2

console.log(`${(0, eval)("1; do { 2; break; } while (true); var unset;")}`); // prints: 2
console.log(`${(0, eval)("1; try { 2; } finally { 3; }")} ${typeof (0, eval)("1; if (false) 2;")}`); // prints: 2 undefined
