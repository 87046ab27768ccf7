import { beforeAll, expect, test } from "vitest";
import { startChromium } from "./support.js";

let browser;

beforeAll(async () => {
  browser = await startChromium({ entries: [{ title: "Bank", url: "bank.example", username: "ada", password: "p" }] });
});

test("the extension reaches the vault through the host", async () => {
  await browser.open("https://bank.example/", "<h1>Bank</h1>");
  const answer = await browser.worker.evaluate(
    () =>
      new Promise((resolve) => {
        const port = chrome.runtime.connectNative("coffer_vault.browser");
        port.onMessage.addListener((message) => message.id && resolve(message));
        port.postMessage({ id: 1, name: "get", params: { entry: "Bank" } });
      }),
  );
  expect(answer.result.value).toBe("p");
});
