import { render } from "preact";
import { fetchText } from "./sandbox.js";
import { Shelf } from "./shelf.js";
import { Stage } from "./stage.js";
import { App } from "./views/app.js";
import "./styles/theme.css";
import "./styles/frame.css";
import "./styles/guide.css";
import "./styles/source.css";
import "./styles/scheduler.css";
import "./styles/timeline.css";
import "./styles/details.css";
import "./styles/lesson.css";
import "./styles/narrow.css";

const file = await fetchText("file.json").then(JSON.parse, () => ({}));
render(<App stage={new Stage(new Shelf(file))} />, document.body);
