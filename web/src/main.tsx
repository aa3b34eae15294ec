import { render } from "preact";
import { canReadExactJson } from "./api/json.js";
import { stayConnected } from "./api/live.js";
import { App } from "./app.js";
import { followLinks } from "./router.js";
import { followTheme } from "./shell/theme.js";
import "./styles/index.css";

const root = document.getElementById("app") as HTMLElement;

if (canReadExactJson) {
  followTheme();
  followLinks();
  stayConnected();
  render(<App />, root);
} else {
  root.textContent = "The dashboard needs Chrome 123, Firefox 135, Safari 18.4 or later.";
}
