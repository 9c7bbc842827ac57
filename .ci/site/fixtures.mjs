// Works the sites of the fixtures, which .ci/browser has written into the folder that is given.
import {join} from "node:path";
import {withPage} from "./chromium.mjs";

const site = name => join(process.argv[2], name);

async function orderEntry(page) {
  await page.open(site("order_entry"));
  await page.shows(".tree > details > :not(summary)", /BrowseCustomers.*\nBrowseOrders Orders\n/);

  await page.search("order_tot");
  await page.shows("#menu .current", /^OrderTotal procedure/);
  await page.press("Enter");
  await page.shows("#clarion .selected", /^OrderTotal PROCEDURE/);
  await page.shows("#rust .selected", /fn order_total\(/);
  await page.shows("#uses li", "Lines R");

  await page.click("#callers a", "BrowseOrders");
  await page.shows("#clarion .selected", /OrderTotal\(ORD:Number\)/);
  await page.shows("#rust .selected", /order_total\(/);
  await page.shows("#callees", /EditOrder.*PrintInvoice/);
  await page.drawsPictures();
  await page.screenshot("code");

  // Three files and a queue have a field of this label.
  await page.click("#rust .selected .name", "number");
  await page.shows("#clarion .selected", "Number LONG");
  await page.until(() => document.querySelector("#clarion .selected").previousSibling.previousSibling.textContent, /ORD:Customer/);
  await page.evaluate(() => history.back());
  await page.click("#clarion .selected .name", "OrderTotal");
  await page.shows("#clarion .selected", /^OrderTotal PROCEDURE/);

  await page.search("START(BrowseProducts");
  await page.press("Enter");
  await page.shows("#status", "1 line.");
  await page.click(".hits a");
  await page.shows("#rust .selected", /browse_products/);
  const lineOf = (pane, text) => page.evaluate((pane, text) =>
    [...document.querySelectorAll(`${pane} .line`)].find(line => line.textContent.includes(text)).dataset.line, pane, text);
  await page.click(`#rust [data-line="${await lineOf("#rust", "Prices exclude tax")}"]`, null, true);
  await page.shows("#clarion .selected", "Frame{PROP:StatusText,2} = 'Prices exclude tax'");
  const level = () => ["#clarion", "#rust"].map(pane => document.querySelector(`${pane} .selected`).getBoundingClientRect().top);
  await page.until(`() => new Set((${level})()).size`, 1);
  const before = await page.evaluate(() => document.querySelector("#rust .scroller").scrollTop);
  await page.evaluate(() => document.querySelector("#clarion .scroller").scrollBy(0, 3000));
  await page.until(before => document.querySelector("#rust .scroller").scrollTop > before + 1000, true, before);

  await page.open(site("order_entry"), "#/");
  await page.search("?Delete{PROP:Disable}");
  await page.press("Enter");
  await page.click(".hits a");
  await page.click("#clarion .selected .name", "?Delete");
  await page.shows("#clarion .selected", /^BUTTON\('&Delete'\)/);

  await page.click("nav a", "File usage");
  await page.shows("th", "Procedure\nCustomers\nLines\nOrders\nProducts");
  await page.click("th a", "Lines");
  await page.shows("tr", /^ByOrder KEY\(LIN:Order,LIN:Position\),PRIMARY$[^]*^Price DECIMAL\(9,2\)$[^]*^OrderTotal R$/m);
  await page.click(".operation.D");
  await page.shows("#clarion .selected", /DELETE\(Lines\)/);
}

async function unfinished(page) {
  await page.open(site("billing"), "#/assessment");
  await page.shows(".page", /translate: 2 of 6.*Mailer.inc Billing.clw:2.*MailerClass is not declared 3.*HangUp modem.dll Dial/i);
  await page.screenshot("causes");
  await page.click("td a", "Dial");
  await page.shows("aside h2", "Dial not translated");
  await page.shows("#callees li", "HangUp external");
  await page.shows("#rust .selected", /fn dial\(/);
  await page.shows("#clarion .remark.bad", /Pause|MailTimeout/);
  await page.screenshot("unfinished");
}

async function markup(page) {
  const pages = [["#/clarion/Markup.clw/1", "#clarion"], ["#/rust/src%2Fmarkup.rs/1", "#rust"], ["#/file/0", "table"], ["#/", ".page"], ["#/text/%3Cb%20id", ".hits"]];
  for (const [hash, selector] of pages) {
    await page.open(site("markup"), hash);
    await page.shows(selector, hash === "#/" ? /PROGRAM/ : /<b id="injected">/);
    await page.until(() => !document.getElementById("injected") && document.title !== "injected", true);
  }
  await page.open(site("markup"), "#/picture/0");
  await page.drawsPictures();
}

await withPage(async page => {
  for (const test of [orderEntry, unfinished, markup]) {
    await test(page);
    console.log(`ok ${test.name}`);
  }
});
