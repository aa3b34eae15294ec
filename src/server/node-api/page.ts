export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

const STYLE = `:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
body { max-width: 52rem; margin: 3rem auto; padding: 0 1rem }
form { display: flex; flex-wrap: wrap; gap: .5rem }
label { flex-basis: 100% }
input { flex: 1 1 20rem; font-family: monospace }
input, button { padding: .5rem .75rem }
td, th { padding: .1rem 2rem .1rem 0; text-align: left }`;

/** A plain page. `title` is text and `body` is HTML. */
export function page(title: string, body: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<style>${STYLE}</style>
<h1>${escapeHtml(title)}</h1>
${body}
</html>
`;
}
