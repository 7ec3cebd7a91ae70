// Turns a drawing into a file that looks as the view does, with no need of the view's styles.
import { button, element, withAttributes } from './dom';
import { host } from './host';

const COLOURS = ['fill', 'stroke'];
const STYLES = ['fill-opacity', 'stroke-opacity', 'stroke-width', 'stroke-dasharray', 'opacity'];
const TEXT_STYLES = ['font-family', 'font-size', 'font-weight', 'text-anchor'];
const PNG_SCALE = 2;
/** Browsers refuse a much larger canvas. */
const MAX_PNG_SIDE = 8192;

export function copyButton(text: () => string): HTMLButtonElement {
  const copy = (): void => {
    host.postMessage({ type: 'copy', text: text() });
  };
  return withAttributes(button('Copy', copy), { title: 'Copy the result as text' });
}

export async function save(drawing: SVGSVGElement, format: 'svg' | 'png'): Promise<void> {
  try {
    const svg = standalone(drawing);
    host.postMessage({ type: 'save', format, data: format === 'svg' ? svg : await rasterised(svg) });
  } catch (error) {
    host.postMessage({ type: 'fail', message: `The drawing cannot be saved: ${String(error)}` });
  }
}

function standalone(drawing: SVGSVGElement): string {
  const [copy, plain] = [drawing.cloneNode(true) as SVGSVGElement, plainColours()];
  const copies = [...copy.querySelectorAll('*')];
  [...drawing.querySelectorAll('*')].forEach((part, index) => {
    const [style, twin] = [getComputedStyle(part), copies[index]];
    if (!twin || part.tagName === 'title' || part.tagName === 'g') return;
    if (style.display === 'none') twin.remove();
    const names = part instanceof SVGTextContentElement ? [...STYLES, ...TEXT_STYLES] : STYLES;
    for (const name of names) twin.setAttribute(name, style.getPropertyValue(name));
    for (const name of COLOURS) twin.setAttribute(name, plain(style.getPropertyValue(name)));
  });
  const { x, y } = drawing.viewBox.baseVal;
  const fill = plain(getComputedStyle(document.body).backgroundColor);
  const paper = document.createElementNS(drawing.namespaceURI, 'rect');
  copy.prepend(withAttributes(paper, { x, y, width: '100%', height: '100%', fill }));
  return new XMLSerializer().serializeToString(copy);
}

/** A mixed colour is computed in a notation that few other programs read. */
function plainColours(): (colour: string) => string {
  const [pixel, known] = [element('canvas').getContext('2d', { willReadFrequently: true }), new Map<string, string>()];
  return (colour) => {
    if (!pixel || !colour.startsWith('color(')) return colour;
    if (!known.has(colour)) {
      pixel.clearRect(0, 0, 1, 1);
      pixel.fillStyle = colour;
      pixel.fillRect(0, 0, 1, 1);
      known.set(colour, `rgb(${pixel.getImageData(0, 0, 1, 1).data.slice(0, 3).join(', ')})`);
    }
    return known.get(colour) ?? colour;
  };
}

/** Gives a PNG in base64. */
async function rasterised(svg: string): Promise<string> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const scale = Math.min(PNG_SCALE, MAX_PNG_SIDE / Math.max(image.naturalWidth, image.naturalHeight));
  const canvas = element('canvas');
  [canvas.width, canvas.height] = [Math.ceil(image.naturalWidth * scale), Math.ceil(image.naturalHeight * scale)];
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL('image/png').split(',')[1] ?? '';
}
