// Runs the exported tests in the working folder, with the system's Chromium.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const executablePath = [
  ...NAMES.flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name))),
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
].find((path) => existsSync(path));

export default {
  testDir: process.cwd(),
  outputDir: join(process.cwd(), "test-results"),
  reporter: "json",
  workers: 1,
  timeout: 120_000,
  use: {
    baseURL: process.env.CONFIGURED_URL,
    launchOptions: {
      executablePath,
      args: ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    },
  },
};
