'use strict';
// What comes from the air only ever becomes a text node, never markup.

const $ = id => document.getElementById(id);

function element(tag, attributes, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter(Boolean));
  return node;
}

function button(words, label, action) {
  const node = element('button', {type: 'button', 'aria-label': `${words}: ${label}`}, words);
  node.onclick = action;
  return node;
}

// As on the terminal, what could reorder or hide text is written out.
function visible(text) {
  const unseen = /[\0-\t\v-\x1f\x7f-\x9f\xad\u061c\u200b\u200e\u200f\u2028-\u202e\u2060-\u206f\ufeff]/g;
  return text.replace(unseen, it => `\\u{${it.codePointAt(0).toString(16)}}`);
}

// Changes only the items that differ, so that the keyboard's focus and a screen reader keep their place.
function showList(list, items, build, fallbackFocus) {
  const hadFocus = list.contains(document.activeElement);
  const old = new Map([...list.children].map(node => [node.shows, node]));
  const nodes = items.map(item => {
    const shows = JSON.stringify(item);
    return old.get(shows) ?? Object.assign(build(item), {shows});
  });
  const focusedId = document.activeElement.closest('li')?.dataset.id;
  for (const node of old.values()) if (!nodes.includes(node)) node.remove();
  nodes.forEach((node, place) => list.children[place] === node || list.insertBefore(node, list.children[place] ?? null));
  if (hadFocus && !list.contains(document.activeElement)) {
    (nodes.find(node => node.dataset.id === focusedId)?.querySelector('button') ?? fallbackFocus)?.focus();
  }
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

const clock = utc => new Date(utc).toLocaleString([], {dateStyle: 'medium', timeStyle: 'short'});

function duration(seconds) {
  if (seconds < 100) return `${Math.max(0, Math.round(seconds))}\xa0s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)}\xa0min` : `${Math.round(seconds / 3600)}\xa0h`;
}

let secret = '';
try { secret = localStorage.getItem('secret') ?? ''; } catch { /* It is then asked for each time. */ }

// Gives the answer, or throws the station's reason.
async function ask(method, path, body) {
  const headers = {'Content-Type': 'application/json', ...(secret && {Authorization: `Bearer ${secret}`})};
  const response = await fetch(path, {method, headers, body: body && JSON.stringify(body)});
  const answer = await response.json();
  if (response.status === 401 && $('login').hidden) {
    $('login').hidden = false;
    $('secret').focus();
  }
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

// The same for a button: a failure is shown, and gives nothing.
async function act(method, path, body) {
  try {
    const answer = await ask(method, path, body);
    $('failure').hidden = true;
    return answer;
  } catch (error) {
    $('failure').hidden = false;
    setText($('failure'), `Not done: ${error.message}.`);
    $('failure').scrollIntoView({block: 'nearest'});
  }
}
