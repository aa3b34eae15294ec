import { expect, test } from "vitest";
import { CI_STEPS, COMMANDS, DEPLOY, FILES, project } from "../guide.js";

test("the guide's commands and CI steps pass, and its mistake fails as it says", async () => {
  const { write, run } = await project();
  expect([FILES.length, CI_STEPS.length]).toEqual([5, 3]);
  const printed = [];
  for (const line of new Set([...COMMANDS.slice(1, DEPLOY), ...CI_STEPS])) printed.push(await run(line));
  expect(printed[0]).toMatch(/pass 6\n.*fail 0\n/);

  const [name, contract] = FILES[0];
  write(name, contract.replace("uco - 1", "uco"));
  const { stdout } = await run("npm test").catch((error) => error);
  expect(stdout).toMatch(/pass 5\n.*fail 1\n/);
  expect(stdout).toMatch(/fee.*devnode debug/s);
  expect(await run(/devnode debug .*\.devnode/.exec(stdout)[0])).toMatch(/transaction was refused.*FAILED: .*fee/s);
});
