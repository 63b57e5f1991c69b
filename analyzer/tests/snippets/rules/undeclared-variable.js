"use strict";
if (Math.random() < 0.001) total += 1; // likely: undeclared-variable: `total` is not declared here
if (Math.random() < 0.001) late(); 
if (Math.random() < 0.001) count = 1; // likely: undeclared-variable: `count` is not declared here
if (typeof analytics !== "undefined") analytics.send();
const limit = 3;
function late() {
  return limit; // likely: undeclared-variable: `limit` is used before its declaration has run
}
