// Drops what is sent through a WebSocket, since nothing tells a message that reads from one that writes.
//
// It runs in every frame and worker of a read-only scan, so it needs no other module.

export function muteSockets() {
  const prototype = globalThis.WebSocket?.prototype;
  if (prototype) prototype.send = new Proxy(prototype.send, { apply: () => undefined });
  Reflect.deleteProperty(globalThis, "WebSocketStream");
  Reflect.deleteProperty(globalThis, "WebTransport");
}
