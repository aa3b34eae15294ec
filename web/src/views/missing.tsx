import type { ComponentChildren } from "preact";
import { codeOf } from "../api/request.js";
import { brief } from "../format/text.js";
import { Page } from "../ui/layout.js";
import { Empty, Loading } from "../ui/states.js";

const ABSENT = ["not_found", "no_transaction", "no_contract", "unknown_block"];

/** The page of one thing, while it loads or when it is not there. */
export function Missing({ what, error, children }: { what: string; error?: Error; children?: ComponentChildren }) {
  const isAbsent = ABSENT.includes(codeOf(error) ?? "");
  return (
    <Page title={what}>
      <div class="panel">
        {error ? (
          <Empty icon={isAbsent ? "search" : "alert"} title={`${what} ${isAbsent ? "not found" : "cannot be shown"}`}>
            <span class="text">{brief(error.message.replace(/\.?$/, "."), 400)}</span>{" "}
            {isAbsent && "If it was reverted or is still to come, it shows here as soon as it exists. "}
            {isAbsent && children}
          </Empty>
        ) : (
          <Loading />
        )}
      </div>
    </Page>
  );
}
