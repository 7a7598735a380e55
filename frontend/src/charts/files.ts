import { bare, headingOf, loadPlotly, type Figure } from "./figure";
import { csvOf, rowsOf } from "./table";

const SVG = "http://www.w3.org/2000/svg";
const FONT = "system-ui, Segoe UI, Helvetica, Arial, sans-serif";
const [SINGLE_WIDTH, GRID_WIDTH, PADDING, SHARPNESS] = [720, 1080, 14, 2];

export type Format = "png" | "svg" | "csv";

export function saveFile(content: Blob, name: string) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(content);
  link.download = name;
  link.click();
  URL.revokeObjectURL(link.href);
}

/** Each file carries the chart's title, caveats and source, wherever it is then pasted. */
export async function saveChart(figure: Figure, format: Format) {
  const { title, subtitle, note, source } = headingOf(figure);
  const name = `${title} ${note}`
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim()
    .slice(0, 110);
  if (format === "csv") {
    const about = [title, subtitle, note, source].filter(Boolean).join(". ");
    const rows = rowsOf(figure).map((row, at) => [...row, ["about", about][at]]);
    return saveFile(new Blob([csvOf(rows)], { type: "text/csv" }), `${name}.csv`);
  }
  const picture = await pictureOf(figure);
  saveFile(format === "svg" ? picture : await rasterised(picture), `${name}.${format}`);
}

function made(tag: string, attributes: Record<string, string | number>) {
  const element = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

function wrapped(text: string, font: string, width: number) {
  const ruler = document.createElement("canvas").getContext("2d") as CanvasRenderingContext2D;
  ruler.font = font;
  const lines: string[] = [];
  for (const word of text.split(" ").filter(Boolean)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && ruler.measureText(longer).width <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

async function pictureOf(figure: Figure) {
  const { title, subtitle, note, source } = headingOf(figure);
  const width = "xaxis2" in figure.layout ? GRID_WIDTH : SINGLE_WIDTH;
  const plot = bare(figure, width);
  const address = await (await loadPlotly()).toImage(plot, { format: "svg", width, height: plot.layout.height });
  const markup = decodeURIComponent(address.slice(address.indexOf(",") + 1));
  const root = made("svg", { width, "font-family": FONT });
  root.append(made("rect", { width: "100%", height: "100%", fill: "white" }));
  let y = PADDING / 2;
  const write = (text: string, size: number, weight: number, fill: string) => {
    for (const line of wrapped(text, `${weight} ${size}px ${FONT}`, width - 3 * PADDING)) {
      y += 1.45 * size;
      const element = made("text", { x: PADDING, y, fill, "font-size": size, "font-weight": weight });
      root.appendChild(element).textContent = line;
    }
  };
  write(title, 16, 700, "#1c2733");
  write(subtitle, 12, 400, "#5b6878");
  write(note, 12, 700, "#9a3412");
  const holder = root.appendChild(made("g", { transform: `translate(0 ${(y += 8)})` }));
  holder.append(new DOMParser().parseFromString(markup, "image/svg+xml").documentElement);
  y += plot.layout.height;
  write(source, 10.5, 400, "#5b6878");
  root.setAttribute("height", String(Math.ceil(y + PADDING)));
  return new Blob([new XMLSerializer().serializeToString(root)], { type: "image/svg+xml" });
}

async function rasterised(picture: Blob) {
  const image = new Image();
  image.src = URL.createObjectURL(picture);
  await image.decode();
  const canvas = new OffscreenCanvas(SHARPNESS * image.width, SHARPNESS * image.height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return canvas.convertToBlob({ type: "image/png" });
}
