// Builds elements and keeps them up to date. Strings only ever become text nodes and attribute values.

const views = [];
let building = null; // the updates of the view that is being built
let refreshDue = false;

// view fills root with build(), again whenever shape() differs. Between
// those times it only runs the updates that build registered through live.
// A view that is made inside another is built at once, and ends with it.
export function view(root, shape, build) {
  const each = { root, shape, build, signature: null, updates: [] };
  if (building) {
    building.push(() => bringUpToDate(each));
    bringUpToDate(each);
  } else {
    views.push(each);
  }
}

// later wraps a function that adds to the view that is now being built.
export function later(build) {
  const updates = building;
  return () => collect(updates, build);
}

function collect(updates, build) {
  const outer = building;
  building = updates;
  try {
    build();
  } finally {
    building = outer;
  }
}

// live calls apply with read()'s value now, and whenever that has changed.
export function live(read, apply) {
  let last = read();
  apply(last);
  building?.push(() => {
    const value = read();
    if (!Object.is(value, last)) apply((last = value));
  });
}

// refresh brings every view up to date, before the next frame.
export function refresh() {
  if (refreshDue) return;
  refreshDue = true;
  requestAnimationFrame(refreshNow);
}

function refreshNow() {
  refreshDue = false;
  views.forEach(bringUpToDate);
}

function bringUpToDate(each) {
  const signature = JSON.stringify(each.shape());
  if (signature !== each.signature) rebuild(each, signature);
  else each.updates.forEach((update) => update());
}

function rebuild(each, signature) {
  const { root } = each;
  const focused = root.contains(document.activeElement) ? identity(document.activeElement) : null;
  const scrolled = [...root.querySelectorAll('[data-scroll]')].map((old) => [old.dataset.scroll, old.scrollLeft, old.scrollTop]);
  Object.assign(each, { signature, updates: [] });
  root.replaceChildren();
  collect(each.updates, () => append(root, each.build()));
  for (const [key, left, top] of scrolled) root.querySelector(`[data-scroll="${CSS.escape(key)}"]`)?.scrollTo(left, top);
  if (focused) [...root.querySelectorAll('button, input, select, [tabindex]')].find((next) => identity(next) === focused)?.focus();
}

const identity = (element) => element.tagName + (element.getAttribute('aria-label') ?? element.textContent);

// h makes an element from "tag.class.class". An attribute named on… is a
// listener. Any other function, as an attribute or a child, is kept live.
export const h = (selector, attributes, ...children) => make('http://www.w3.org/1999/xhtml', selector, attributes, children);
export const svg = (selector, attributes, ...children) => make('http://www.w3.org/2000/svg', selector, attributes, children);

function make(namespace, selector, attributes, children) {
  const [tag, ...classes] = selector.split('.');
  const element = document.createElementNS(namespace, tag);
  if (classes.length) element.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith('on')) element.addEventListener(name.slice(2), value);
    else if (typeof value === 'function') live(value, (now) => setAttribute(element, name, now));
    else setAttribute(element, name, value);
  }
  append(element, children);
  return element;
}

function setAttribute(element, name, value) {
  if (name.startsWith('--')) element.style.setProperty(name, value);
  else if (value == null || (value === false && !name.startsWith('aria-'))) element.removeAttribute(name);
  else element.setAttribute(name, value);
}

function append(parent, children) {
  for (const child of [children].flat(Infinity)) {
    if (typeof child === 'function') {
      const text = parent.appendChild(document.createTextNode(''));
      live(child, (now) => (text.data = now));
    } else if (child != null && child !== false && child !== '') {
      parent.append(child);
    }
  }
}
