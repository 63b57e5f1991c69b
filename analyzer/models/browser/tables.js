// Tables, their sections, rows and cells.

/** @param {string} names */
function childrenNamed(parent, names) {
  return filterList(childElements(parent), (child) => $.hasToken(names, child.$localName));
}

function rowsOf(parent) {
  if (!isHtml(parent, "table")) return childrenNamed(parent, "tr");
  const head = selectAll(parent, ":scope > thead > tr");
  const body = selectAll(parent, ":scope > tr, :scope > tbody > tr");
  const foot = selectAll(parent, ":scope > tfoot > tr");
  if ($.isOpaque(head) || $.isOpaque(body) || $.isOpaque(foot)) return $.opaque(UNKNOWN_PAGE);
  return joinLists(joinLists(head, body), foot);
}

function cellsOf(row) {
  return childrenNamed(row, "td th");
}

/** @param {number} index @param {number} last */
function requireTableIndex(index, last) {
  if ($.isOpaque(index) || $.isOpaque(last) || (index >= -1 && index <= last)) return index;
  throw domException("IndexSizeError", "The index is outside the table");
}

/** Inserts a new element among `items`, or else at the end of what `findParent` gives. @param {string} tag */
function insertTablePart(items, given, tag, findParent) {
  const index = requireTableIndex(given | 0, items.length);
  const part = newElement(tag, null);
  const before = index === -1 ? null : itemAt(items, index);
  insertNode(isMissing(before) || $.isUntracked(before) ? findParent() : before.$parent, part, before);
  return part;
}

function deleteTablePart(owner, items, given) {
  const part = $.split(itemAt(items, requireTableIndex(given | 0, items.length - 1)));
  if ($.isUntracked(part)) blurChildren(owner);
  else if (part !== null) detachNode(part);
}

/** @param {string} tag */
function addSection(table, tag, before) {
  const section = newElement(tag, null);
  insertNode(table, section, before);
  return section;
}

/** Where a row goes that is added at the end of a table. */
function lastRowParent(table) {
  const row = itemAt(rowsOf(table), -1);
  if ($.isUntracked(row)) return table;
  return row?.$parent ?? itemAt(childrenNamed(table, "tbody"), -1) ?? addSection(table, "tbody", null);
}

/** @param {string} tag */
function sectionOf(table, tag) {
  return itemAt(childrenNamed(table, tag), 0);
}

/** @param {any[]} items */
function positionIn(items, item) {
  return $.isOpaque(items.length) ? $.opaque(UNKNOWN_PAGE, $.anyNumber(0, 2 ** 31, true)) : indexIn(items, item);
}

defineElement("Table", {
  get caption() {
    return sectionOf(this, "caption");
  },
  get tHead() {
    return sectionOf(this, "thead");
  },
  get tFoot() {
    return sectionOf(this, "tfoot");
  },
  createCaption() {
    return sectionOf(this, "caption") ?? addSection(this, "caption", childAt(this, 0));
  },
  createTHead() {
    return sectionOf(this, "thead") ?? addSection(this, "thead", itemAt(childrenNamed(this, "tbody tfoot tr"), 0));
  },
  createTFoot() {
    return sectionOf(this, "tfoot") ?? addSection(this, "tfoot", null);
  },
  createTBody() {
    const last = itemAt(childrenNamed(this, "tbody"), -1);
    return addSection(this, "tbody", isMissing(last) ? null : siblingOf(last, 1, false));
  },
});

defineElement("TableSection");

extendInterfaces("HTMLTableElement HTMLTableSectionElement", {
  insertRow(index = -1) {
    return insertTablePart(rowsOf(this), index, "tr", () => (isHtml(this, "table") ? lastRowParent(this) : this));
  },
  deleteRow(index) {
    deleteTablePart(this, rowsOf(this), index);
  },
});

defineElement("TableRow", {
  get rowIndex() {
    const table = closestWhere(this, (node) => isHtml(node, "table"));
    return isMissing(table) ? -1 : positionIn(rowsOf(table), this);
  },
  get sectionRowIndex() {
    return isMissing(this.$parent) ? -1 : positionIn(rowsOf(this.$parent), this);
  },
  insertCell(index = -1) {
    return insertTablePart(cellsOf(this), index, "td", () => this);
  },
  deleteCell(index) {
    deleteTablePart(this, cellsOf(this), index);
  },
});

defineElement("TableCell", {
  get cellIndex() {
    return isMissing(this.$parent) ? -1 : positionIn(cellsOf(this.$parent), this);
  },
});
reflect(
  "HTMLTableCellElement",
  integerReflection(() => 1),
  "colSpan rowSpan",
);

defineCollection("HTMLTableElement HTMLTableSectionElement", "rows", rowsOf);
defineCollection("HTMLTableElement", "tBodies", (table) => childrenNamed(table, "tbody"));
defineCollection("HTMLTableRowElement", "cells", cellsOf);
