const log = [];
const reactive = (target) =>
  new Proxy(target, {
    get(target, key, receiver) {
      return Reflect.get(target, key, receiver);
    },
    set(target, key, value, receiver) {
      log.push(key);
      return Reflect.set(target, key, value, receiver);
    },
    deleteProperty(target, key) {
      log.push("-" + key);
      return Reflect.deleteProperty(target, key);
    },
  });

const raw = ["a"];
const list = reactive(raw);
list.push("b");
list.shift();
console.log(log.join(), raw.join(), Array.isArray(list), list instanceof Array); // prints: 1,length,0,-1,length b true true

const state = reactive({ count: 1, get double() { return this.count * 2; } });
state.count++;
console.log(state.double, Object.keys({ ...state }).join()); // prints: 4 count,double

const { proxy, revoke } = Proxy.revocable(() => 1, {});
console.log(proxy()); // prints: 1
revoke();
try {
  proxy();
} catch (error) {
  console.log(error.name); // prints: TypeError
}
