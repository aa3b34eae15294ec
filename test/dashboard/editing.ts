import { field } from "./setting.js";

/** By keys, as a person does. CodeMirror's focus timer may undo the selection that `fill` makes, and keep the old text. */
export async function replaceSource(page, text) {
  await field(page, "Contract source").click();
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.insertText(text);
}
