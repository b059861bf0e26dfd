// Long lists, whose rows are built as the user comes near them.

import { later } from './dom.js';

export const batchSize = 100;
// Tab and the arrow keys must find the next batch there before they reach the end of this one.
const lead = 20;

// inBatches fills list with a row for each item. It returns a function that stops that.
export function inBatches(list, items, makeRow) {
  let built = 0;
  const grow = later(() => {
    watcher.disconnect();
    const rows = items.slice(built, built + batchSize).map(makeRow);
    built += rows.length;
    list.append(...rows);
    if (built < items.length) rows.slice(-lead).forEach((row) => watcher.observe(row));
  });
  const watcher = new IntersectionObserver((rows) => rows.some((row) => row.isIntersecting) && grow());
  grow();
  return () => watcher.disconnect();
}
