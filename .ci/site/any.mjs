// Works the site of any program that has a window, a report and a file: node any.mjs DIR
import assert from "node:assert/strict";
import {withPage} from "./chromium.mjs";

const site = process.argv[2];
const literally = text => new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "i");

async function step(name, work) {
  const start = performance.now();
  await work();
  console.log(`ok ${name} (${Math.round(performance.now() - start)} ms)`);
}

await withPage(async page => {
  await step("overview", () => page.open(site));
  await page.screenshot("overview");
  const {name, caller} = await page.evaluate(() => {
    const isSingle = procedure => program.symbols.filter(symbol => symbol.lower === procedure.name.toLowerCase()).length === 1;
    const fitting = program.procedures.filter(each => each.state === "translated" && each.pictures.length && each.files.size && each.callers.length);
    const chosen = fitting.slice(fitting.length >> 1).find(isSingle);
    return {name: chosen.name, caller: chosen.callers[0].procedure.title};
  });
  await step(`search for ${name}`, async () => {
    await page.search(name);
    await page.shows("#menu .current b", name);
  });
  await page.screenshot("search");
  await step("open it", async () => {
    await page.press("Enter");
    await page.shows("#clarion .selected", literally(name));
    await page.shows("#rust .selected", /fn /);
    await page.drawsPictures();
  });
  await page.screenshot("procedure");
  await step(`go to its caller ${caller}, and back by the definition`, async () => {
    await page.click("#callers a", caller);
    await page.shows("aside h2", literally(caller.replace(/.* › /, "")));
    await page.until(() => !/\bfn /.test(document.querySelector("#rust .selected").textContent), true);
    const spelled = await page.evaluate(name => [...document.querySelectorAll("#clarion .selected .name")]
      .map(token => token.textContent).find(text => text.toLowerCase() === name.toLowerCase()), name);
    await page.screenshot("caller");
    await page.click("#clarion .selected .name", spelled);
    await page.shows("aside h2", name);
  });
  await step("open a file", async () => {
    await page.click("#uses a");
    await page.shows("h2", "Keys\nFields\nUsed by");
    await page.shows("td", literally(name));
  });
  await page.screenshot("file");
  await step("search the text", async () => {
    await page.search(name);
    await page.click("#menu a", `Find “${name}” in the Clarion`);
    await page.shows("#status", /^[\d,]+ lines/);
  });
  await page.screenshot("text");
  for (const tab of ["Procedures", "Modules", "Files", "File usage", "Windows", "Reports", "Assessment"]) {
    await step(tab, async () => {
      await page.click("nav a", tab);
      await page.shows("h1", tab);
      if (["Windows", "Reports"].includes(tab)) await page.drawsPictures();
    });
    await page.screenshot(tab.toLowerCase().replace(" ", "-"));
  }
  await step("every picture is an image", async () => assert.deepEqual(await page.evaluate(async () => {
    const broken = [];
    for (const {path} of program.pictures.flatMap(picture => picture.views)) {
      await new Promise(done => h("img", {onload: done, onerror: () => done(broken.push(path)), src: path}));
    }
    return broken;
  }), []));
  await step("every link between lines ends inside its file", async () => assert.deepEqual(await page.evaluate(async () => {
    const loaded = await Promise.all(program.sources.map((_, file) => load(`clarion-${file}`)));
    return loaded.flatMap(({links, lines}) => links.filter(([, last, rust, line]) => last > lines.length || line > program.rust[rust].lines + 1));
  }), []));
});
