import { readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { Source } from "../language/syntax/source.js";
import { PACKAGE_ROOT, packageVersion } from "../support/package-root.js";
import type { MutatedFile } from "./mutants.js";

function fileResult({ source, mutants }: MutatedFile) {
  const places = new Source(source);
  const positionOf = (offset: number) => {
    const { line, column } = places.locate({ start: offset, end: offset });
    return { line, column };
  };
  return {
    language: "elixir",
    source,
    mutants: mutants.map(({ id, kind, start, end, replacement, status, reason }) => ({
      id: String(id),
      mutatorName: kind,
      location: { start: positionOf(start), end: positionOf(end) },
      replacement,
      status,
      statusReason: reason,
    })),
  };
}

/** The JSON of mutation-testing-report-schema. */
export function reportJson(files: readonly MutatedFile[]): string {
  const report = {
    schemaVersion: "2",
    thresholds: { high: 80, low: 60 },
    framework: { name: "devnode", version: packageVersion() },
    files: Object.fromEntries(files.map((each) => [each.file.replaceAll(sep, "/"), fileResult(each)])),
  };
  return JSON.stringify(report, null, 2);
}

/** One page that holds the report and its viewer, mutation-testing-elements. */
export function reportHtml(files: readonly MutatedFile[]): string {
  const viewer = readFileSync(join(PACKAGE_ROOT, "dist/vendor/mutation-test-elements.js"), "utf8");
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Mutation report</title>
<script>${viewer}</script>
<mutation-test-report-app title-postfix="devnode"></mutation-test-report-app>
<script type="application/json" id="report">${reportJson(files).replaceAll("<", "\\u003c")}</script>
<script>
const app = document.querySelector("mutation-test-report-app");
app.report = JSON.parse(document.getElementById("report").textContent);
app.addEventListener("theme-changed", () => { document.body.style.background = app.themeBackgroundColor; });
</script>
</html>
`;
}
