import react from "@vitejs/plugin-react";
import { api } from "./server.js";

const mount = (server) => void server.middlewares.use("/api", api);

export default {
  plugins: [react(), { name: "api", configureServer: mount, configurePreviewServer: mount }],
  build: { sourcemap: true },
};
