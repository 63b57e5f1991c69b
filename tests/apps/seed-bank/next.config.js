// `next dev` asks a registry for newer versions and has no setting against that, so its requests stay on loopback.
const { fetch } = globalThis;
globalThis.fetch = async (resource, options) => {
  const { protocol, hostname } = new URL(resource.url ?? resource);
  if (protocol !== "data:" && !["127.0.0.1", "localhost"].includes(hostname)) throw new Error("The tests are offline.");
  return fetch(resource, options);
};

export default {
  productionBrowserSourceMaps: true,
  turbopack: { root: import.meta.dirname },
  agentRules: false,
  experimental: { agentUpgrade: false, cpus: 1 },
};
