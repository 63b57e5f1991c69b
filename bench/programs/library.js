// What an app asks of lodash, which is loaded before this.

/* exported work */

function work() {
  const _ = Reflect.get(globalThis, "_");
  /** @typedef {{id: number, city: string, price: number, tags: string[]}} Order */
  /** @type {Order[]} */
  const orders = _.times(400, (/** @type {number} */ id) => ({
    id,
    city: `city ${(id * 7) % 23}`,
    price: (id * 31) % 97,
    tags: [`tag ${id % 5}`, `tag ${id % 11}`],
  }));
  const copy = _.cloneDeep(orders);
  const totals = _.mapValues(_.groupBy(copy, "city"), (/** @type {Order[]} */ group) => _.sumBy(group, "price"));
  const dearest = _.orderBy(orders, ["price", "id"], ["desc", "asc"])[0];
  const tags = _.uniq(_.flatMap(orders, "tags"));
  return _.max(_.values(totals)) + dearest.id + tags.length + Number(_.isEqual(orders, copy));
}
