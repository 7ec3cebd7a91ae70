// An SVG drawing with zoom and pan, by pointer and by keyboard, which can be saved.
import type { Camera } from '../src/views/messages';
import { button, clamp, element, fill, prose, withAttributes } from './dom';
import { save } from './exporting';

const MARGIN = 8;
const KEY_STEP = 48;

export class Canvas {
  readonly root = element('div', 'canvas-frame');
  private readonly port = element('div', 'port');
  private readonly sheet = element('div', 'sheet');
  private place: Camera = { x: 0, y: 0, scale: 1 };
  /** Until the user zooms or pans, the drawing follows the size of its frame. */
  private isFitted = true;
  /** Hears of every zoom and pan. */
  moved: () => void = () => undefined;

  constructor(label: string, clicked: (target: Element) => void = () => undefined) {
    const name = `${label}. Arrow keys pan, plus and minus zoom, and 0 fits.`;
    withAttributes(this.port, { tabindex: 0, role: 'group', 'aria-label': name }).append(this.sheet);
    const [larger, smaller, fit] = [this.zoom.bind(this, 1.25), this.zoom.bind(this, 0.8), this.fit.bind(this)];
    const tools = [button('−', smaller, 'Zoom out'), button('+', larger, 'Zoom in'), button('Fit', fit)];
    const saving = (['svg', 'png'] as const).map((format) =>
      button(format.toUpperCase(), this.save.bind(this, format), `Save as ${format.toUpperCase()}`),
    );
    this.root.append(this.port, element('div', 'zoom', ...saving, ...tools));
    const keys: Partial<Record<string, () => void>> = {
      '+': larger,
      '=': larger,
      '-': smaller,
      '0': fit,
      ArrowLeft: this.pan.bind(this, KEY_STEP, 0),
      ArrowRight: this.pan.bind(this, -KEY_STEP, 0),
      ArrowUp: this.pan.bind(this, 0, KEY_STEP),
      ArrowDown: this.pan.bind(this, 0, -KEY_STEP),
    };
    this.port.addEventListener('keydown', (event) => {
      const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : keys[event.key];
      if (action) event.preventDefault();
      action?.();
    });
    this.port.addEventListener('wheel', (event) => {
      event.preventDefault();
      const { left, top } = this.port.getBoundingClientRect();
      const factor = Math.exp(-clamp(event.deltaY, -30, 30) / 150);
      if (event.ctrlKey || event.metaKey) this.zoomAt(factor, event.clientX - left, event.clientY - top);
      else this.pan(-event.deltaX, -event.deltaY);
    });
    this.followPointer(clicked);
    new ResizeObserver(() => {
      if (this.isFitted) this.fit();
    }).observe(this.port);
  }

  /** Keeps the zoom, so that the user can compare one drawing with the last. */
  show(drawing: string | SVGElement): void {
    const parse = (svg: string): Element => new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement;
    fill(this.sheet, [typeof drawing === 'string' ? parse(drawing) : drawing]);
    if (this.isFitted) this.fit();
  }

  /** Shows words in place of a drawing. */
  say(text: string): void {
    fill(this.sheet, [text !== '' && prose('muted', text)]);
    this.fit();
  }

  /** Removes parts of the drawing, and the room that they took. */
  crop(selector: string): void {
    for (const part of this.all(selector)) part.remove();
    const drawing = this.sheet.firstElementChild;
    if (!(drawing instanceof SVGSVGElement)) return;
    const { x, y, width, height } = drawing.getBBox();
    // A hidden view measures nothing.
    if (width > 0) withAttributes(drawing, { viewBox: [x, y, width, height].join(' '), width, height });
    if (this.isFitted) this.fit();
  }

  /** Where the user has moved the drawing, unless it is fitted. */
  get camera(): Camera | undefined {
    return this.isFitted ? undefined : this.place;
  }

  set camera(camera: Camera | undefined) {
    if (camera) this.move(camera.x, camera.y, camera.scale);
  }

  get isTall(): boolean {
    return this.sheet.offsetHeight > 0.9 * this.sheet.offsetWidth;
  }

  all(selector: string): SVGElement[] {
    return [...this.sheet.querySelectorAll<SVGElement>(selector)];
  }

  fit(): void {
    const [width, height] = [this.sheet.offsetWidth, this.sheet.offsetHeight];
    const { clientWidth, clientHeight } = this.port;
    const most = this.sheet.firstElementChild instanceof SVGElement ? 1.5 : 1;
    const scale = clamp(
      Math.min((clientWidth - 2 * MARGIN) / width, (clientHeight - 2 * MARGIN) / height) || 1,
      0.001,
      most,
    );
    this.move((clientWidth - scale * width) / 2, (clientHeight - scale * height) / 2, scale);
    this.isFitted = true;
    this.moved();
  }

  /** Pans to a part that is wholly out of sight. */
  reveal(part: Element | undefined): void {
    if (!part) return;
    const [box, port] = [part.getBoundingClientRect(), this.port.getBoundingClientRect()];
    if (box.right > port.left && box.left < port.right && box.bottom > port.top && box.top < port.bottom) return;
    this.pan((port.left + port.right - box.left - box.right) / 2, (port.top + port.bottom - box.top - box.bottom) / 2);
  }

  private save(format: 'svg' | 'png'): void {
    const drawing = this.sheet.firstElementChild;
    if (drawing instanceof SVGSVGElement) void save(drawing, format);
  }

  private followPointer(clicked: (target: Element) => void): void {
    let press: { target: Element; x: number; y: number; isDrag: boolean } | undefined;
    this.port.addEventListener('pointerdown', (event) => {
      if (event.button !== 0) return;
      press = { target: event.target as Element, x: event.clientX, y: event.clientY, isDrag: false };
      this.port.setPointerCapture(event.pointerId);
    });
    this.port.addEventListener('pointermove', ({ clientX: x, clientY: y }) => {
      if (!press || (!press.isDrag && Math.hypot(x - press.x, y - press.y) < 4)) return;
      this.pan(x - press.x, y - press.y);
      press = { ...press, x, y, isDrag: true };
    });
    this.port.addEventListener('pointerup', () => {
      if (press && !press.isDrag) clicked(press.target);
    });
    this.port.addEventListener('lostpointercapture', () => (press = undefined));
  }

  private pan(across: number, down: number): void {
    this.move(this.place.x + across, this.place.y + down, this.place.scale);
    this.moved();
  }

  private zoom(factor: number): void {
    this.zoomAt(factor, this.port.clientWidth / 2, this.port.clientHeight / 2);
  }

  private zoomAt(factor: number, x: number, y: number): void {
    const scale = clamp(this.place.scale * factor, 0.001, 12);
    const ratio = scale / this.place.scale;
    this.move(x - (x - this.place.x) * ratio, y - (y - this.place.y) * ratio, scale);
    this.moved();
  }

  private move(x: number, y: number, scale: number): void {
    this.place = { x, y, scale };
    this.isFitted = false;
    this.sheet.style.transform = `translate(${String(x)}px, ${String(y)}px) scale(${String(scale)})`;
  }
}
