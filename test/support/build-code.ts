export { buildCode as setup } from "../../scripts/build/code.mjs";
