// A test whose trace foreclick is given.

import { test } from "@playwright/test";

test.use({ trace: "on" });

test("a berth is booked", async ({ page }) => {
  await page.goto(process.env.HARBOUR);
  await page.getByLabel("Boat").fill("Puffin ${1}");
  await page.getByPlaceholder("name of").press("Shift+End");
  await page.locator("select").selectOption("East quay");
  await page.getByRole("checkbox").check();
  await page.getByRole("listitem").filter({ hasText: "Berth 2" }).getByRole("button", { name: /take/i }).click();
  await page.frameLocator("iframe").getByText("Sign").click();
  await page.getByTestId("end").getByRole("button").last().click();
});
