import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { describeInBrowser } from "../../support/browser.js";
import { BIN, pfica, scratchFolder } from "../../support/command.js";
import { pageOf } from "../../support/page.js";
import { readJson, save, smallEeg } from "../../support/recordings.js";

const HOSTILE = `</script><img src=x onerror="alert(1)">'&`;

async function saved(...pageArguments) {
  const path = join(scratchFolder(), "page.html");
  writeFileSync(path, (await pageOf(...pageArguments)).html);
  return path;
}

const picture = (page) =>
  page.evaluate(async () => {
    await new Promise(requestAnimationFrame);
    return document.querySelector("canvas").toDataURL();
  });

async function view(page) {
  const [start, end] = (await page.textContent("#view")).split("–").map(Number.parseFloat);
  return { start, seconds: Math.round(10 * (end - start)) / 10 };
}

describeInBrowser("the page in Chromium", (open) => {
  it("scrolls and zooms by buttons, keys, wheel, dragging and the timeline", async () => {
    const page = await open(await saved(smallEeg({ seconds: 40 })));
    await page.locator("#timeline").click({ position: { x: 600, y: 40 } });
    expect(await view(page)).toEqual({ start: 15, seconds: 10 });
    const pictures = [await picture(page)];
    const step = async (action, expected) => {
      await action();
      await expect.poll(() => view(page)).toEqual(expected);
      pictures.push(await picture(page));
    };
    await step(() => page.click("#zoom-in"), { start: 17.5, seconds: 5 });
    await step(() => page.click("#later"), { start: 20, seconds: 5 });
    await step(() => page.press("#canvas", "-"), { start: 17.5, seconds: 10 });
    await step(() => page.click("#larger"), { start: 17.5, seconds: 10 });
    await step(() => page.selectOption("#signals", "before"), { start: 17.5, seconds: 10 });
    await page.hover("#canvas", { position: { x: 600, y: 100 } });
    await step(() => page.mouse.wheel(504, 0), { start: 22.5, seconds: 10 });
    await page.keyboard.down("Control");
    await step(() => page.mouse.wheel(0, -240), { start: 25, seconds: 5 });
    await page.keyboard.up("Control");
    const drag = { sourcePosition: { x: 100, y: 100 }, targetPosition: { x: 100 + 0.8 * 1008, y: 100 } };
    await step(() => page.dragAndDrop("#canvas", "#canvas", drag), { start: 21, seconds: 5 });
    await step(() => page.press("#scroll", "End"), { start: 35, seconds: 5 });
    expect(new Set(pictures).size).toBe(pictures.length);
  });

  it.each(["auto", "paper"])("builds a command that does what was ticked, for the method %s", async (method) => {
    const cwd = scratchFolder();
    await save(cwd, "it's $1.edf", smallEeg({ seconds: 20, artifacts: ["blink"] }));
    pfica(["clean", "it's $1.edf", "--method", method, "--html"], { cwd });
    const kept = () =>
      readJson(cwd, "it's $1.clean.json")
        .windows.flatMap(({ components }) => components)
        .flatMap(({ id, verdict }) => (verdict === "kept" ? id : []));
    const keptAtFirst = kept();
    const page = await open(join(cwd, "it's $1.clean.html"));
    const untouched = await page.textContent("#command");
    if (method === "auto") await page.locator(".opener").first().click();
    const card = page.locator("#cards .card").first();
    const named = (await card.textContent()).match(/w\d+c\d+/g);
    await card.getByRole("checkbox").uncheck();
    const command = await page.textContent("#command");
    const script = `pfica() { "$NODE" "$BIN" "$@" --quiet; }; ${command}`;
    execFileSync("sh", ["-c", script], { cwd, env: { ...process.env, NODE: process.execPath, BIN } });
    expect(new Set(kept())).toEqual(new Set([...keptAtFirst, ...named]));

    await page.click("#reset");
    expect(await page.textContent("#command")).toBe(untouched);
    await page.selectOption("#shell", "cmd");
    expect(await page.textContent("#command")).toContain(`clean "it's $1.edf" `);
    await page.addInitScript(() => Object.defineProperty(navigator, "userAgent", { value: "Windows NT 10.0" }));
    await page.reload();
    await page.waitForSelector("body.ready");
    expect(await page.textContent("#command")).toContain("clean 'it''s $1.edf' ");
    await page.locator(".finding input").first().uncheck();
    expect(await page.locator("#cards :checked").count()).toBe(0);
    expect(await page.textContent("#command")).toContain(method === "auto" ? "--keep p1" : "--keep all");
  });

  it("keeps the steady artifact that was unticked, and no other", async () => {
    const cwd = scratchFolder();
    await save(cwd, "a.edf", smallEeg({ seconds: 40, channels: 16, artifacts: ["hum", "tension"] }));
    pfica(["clean", "a.edf", "--html"], { cwd });
    const page = await open(join(cwd, "a.clean.html"));
    expect(await page.locator("#shell").count()).toBe(0);
    await page.uncheck("[data-group=hum] input");
    expect(pfica((await page.textContent("#command")).split(" ").slice(1), { cwd }).status).toBe(0);
    const { steady } = readJson(cwd, "a.clean.json");
    expect(steady.map(({ kind, verdict }) => `${kind} ${verdict}`)).toEqual(["hum kept", "tension removed"]);
  });

  it("jumps to a bad span", async () => {
    const eeg = smallEeg({ seconds: 60, artifacts: [] });
    for (const signal of eeg.signals) signal.fill(Number.NaN, 40 * 128, 44 * 128);
    const page = await open(await saved(eeg));
    await page.click("#left .link");
    expect(await view(page)).toEqual({ start: 37, seconds: 10 });
  });

  it("reaches every component, and each window's model", async () => {
    const { html, report } = await pageOf(smallEeg({ seconds: 16 }), { method: "paper", q: 3 });
    const path = join(scratchFolder(), "page.html");
    writeFileSync(path, html);
    const page = await open(path);
    await page.selectOption("#order", "time");
    const ids = [];
    for (let more = true; more; ) {
      ids.push(...(await page.locator("#cards .card:has(.scalp) label code").allTextContents()));
      more = await page.isEnabled("#next-page");
      if (more) await page.click("#next-page");
    }
    expect(ids.sort()).toEqual(report.windows.flatMap(({ components }) => components.map(({ id }) => id)).sort());

    await page.locator("#cards .link").last().click();
    expect(await page.textContent(".parameters caption")).toContain(`${report.windows.at(-1).id},`);
    await page.click("#previous-window");
    expect(await page.textContent(".parameters caption")).toContain(`${report.windows.at(-2).id},`);

    await page.hover("#model svg");
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("text=Save SVG")]);
    expect(readFileSync(await download.path(), "utf8")).toMatch(/^<svg xmlns=[\s\S]*log-BCV/);
  });

  it("shows labels, events and file names as text", async () => {
    const cwd = scratchFolder();
    const name = `<img src=x onerror="alert(1)">#?.edf`;
    const eeg = smallEeg({ seconds: 12 });
    const events = eeg.events.map((event) => ({ ...event, label: HOSTILE }));
    await save(cwd, name, { ...eeg, events, labels: eeg.labels.map((_, i) => `${i}<b>"</script>`) });
    const flags = ["--method", "paper", "--html", "--epochs", HOSTILE, "--tmin", "0", "--tmax", "1", "--quiet"];
    expect(pfica(["clean", name, ...flags], { cwd }).stderr).toBe("");
    pfica(["summarize", "."], { cwd });

    const page = await open(join(cwd, "summary.html"));
    expect(await page.locator("img").count()).toBe(0);
    await page.click(".study a");
    await page.waitForSelector("body.ready");
    expect(await page.locator("img, b").count()).toBe(0);
    expect(await page.textContent("h1")).toBe(name);
    expect(await page.textContent(".condition h3")).toContain(HOSTILE);
    expect(await page.textContent("#cards")).toContain("0<b>");
  });

  it("works with no component, many channels and missing samples", async () => {
    const eeg = smallEeg({ seconds: 20, channels: 40, artifacts: [] });
    eeg.signals[0].fill(Number.NaN);
    eeg.signals[1].fill(Number.NaN, 100, 900);
    const page = await open(await saved(eeg, { keep: ["all"] }));
    const overview = await picture(page);
    await page.selectOption("#channels", "0-32");
    expect(await picture(page)).not.toBe(overview);
    expect(await page.textContent("#verdict")).toContain("unchanged");
  });
});
