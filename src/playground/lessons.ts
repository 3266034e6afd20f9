import { readdir, readFile, writeFile } from "node:fs/promises";
import { Marked } from "marked";

/** Where the lessons' links expect the playground, when they are read as files. */
const DEFAULT_ADDRESS = "http://127.0.0.1:7420/";

const pageOf = (lesson: string): string => lesson.replace("README", "tutorial").replace(".md", ".html");

/** Where a lesson's link leads on the site. The other docs are not there. */
function addressOf(href: string): string | undefined {
  if (href.startsWith(DEFAULT_ADDRESS)) return `./${href.slice(DEFAULT_ADDRESS.length)}`;
  return href.startsWith("../") ? undefined : pageOf(href);
}

const markdown = new Marked({
  renderer: {
    link(href, _title, text) {
      const address = addressOf(href)?.replaceAll("&", "&amp;");
      return address ? `<a href="${address}">${text}</a>` : `${text} (<code>docs/${href.slice("../".length)}</code>)`;
    },
  },
});

function render(text: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${/^# (.*)/.exec(text)?.[1]}</title>
<link rel="icon" href="icon.svg">
<link rel="stylesheet" href="page.css">
<header class="masthead"><nav><a href="./">← Playground</a><a href="tutorial.html">All lessons</a></nav></header>
<main class="lesson">
${markdown.parse(text)}</main>
</html>
`;
}

/** At build time: makes a page of each lesson, so that challenges can link to them on any host. */
export async function writeLessons(from: string, to: string): Promise<void> {
  for (const lesson of await readdir(from)) {
    await writeFile(`${to}/${pageOf(lesson)}`, render(await readFile(`${from}/${lesson}`, "utf8")));
  }
}
