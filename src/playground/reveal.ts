/** Scrolls `box`, and nothing around it, so that `element` is clear of its edges. */
export function reveal(box: Element, element: Element): void {
  const [target, view] = [element.getBoundingClientRect(), box.getBoundingClientRect()];
  const gap = (start: number, end: number, from: number, to: number): number => {
    const margin = (to - from) / 8;
    const fits = end - start < to - from - 2 * margin;
    return fits && (start < from + margin || end > to - margin) ? (start + end - from - to) / 2 : 0;
  };
  box.scrollBy(
    gap(target.left, target.right, view.left, view.right),
    gap(target.top, target.bottom, view.top, view.bottom),
  );
}
