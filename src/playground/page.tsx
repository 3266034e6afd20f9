import { render } from "preact";
import { Sources } from "./sources.js";
import { App } from "./views/app.js";
import "./styles/theme.css";
import "./styles/frame.css";
import "./styles/scheduler.css";
import "./styles/timeline.css";
import "./styles/details.css";

const sourceMap = await fetch(`${import.meta.url}.map`);
render(<App sources={new Sources(await sourceMap.text())} />, document.body);
