
// The send queue, and the form.

const MAX_FILE_BYTES = 750000;
const TYPING_MS = 200;
const PLANNING_MS = 1500;
let transmitter = null;
let previewTimer, previews = 0;

function queueItem({entry, isOnAir}) {
  const facts = [isOnAir && 'ON THE AIR', entry.priority, `turns so far: ${entry.turns}`, `until ${clock(entry.expires_utc)}`];
  return element('li', {'data-id': entry.id}, element('div', {class: 'row'},
    element('div', {},
      element('p', {dir: 'auto'}, entry.display.replace(/ \((response|severity|sent) .*identifier meteorgram-.*\)$/, '')),
      element('p', {class: 'quiet'}, facts.filter(Boolean).join(' · '))),
    button('Cancel', entry.display, () => act('DELETE', `/api/queue/${entry.id}`))));
}

function showQueue(status) {
  const isFirst = !transmitter;
  transmitter = status.transmitter;
  $('sending').hidden = !transmitter;
  if (!transmitter) return;
  if (isFirst) loadNetwork();
  const {on_air, stopped} = transmitter;
  setText($('stop'), stopped ? 'Resume sending' : 'Stop sending');
  const idle = stopped ? 'Stopped.' : status.queue.length ? 'Between turns.' : 'Off the air. The queue is empty.';
  setText($('on-air'), on_air === 'heartbeat' ? 'On the air with a heartbeat.' : on_air ? 'On the air.' : idle);
  showList($('queue'), status.queue.map(entry => ({entry, isOnAir: entry.id === on_air})), queueItem, $('queue-title'));
}

async function loadNetwork() {
  const network = await act('GET', '/api/network');
  if (!network) return;
  const names = [...new Set([transmitter.to, ...network.addresses])].filter(Boolean);
  $('to').replaceChildren(...names.map(name => new Option(name)));
  $('to-label').hidden = names.length < 2;
  $('stored').replaceChildren(...Object.entries(network.voice).map(([number, text]) => new Option(text, number)));
}

// The form's message as the API takes it, or nothing if it is empty.
async function message() {
  const kind = $('kind').value;
  if (!$(kind).value) return;
  if (kind === 'text') return {text: $('text').value};
  if (kind === 'voice') return {voice: Number($('voice').value)};
  const file = $('cap').files[0];
  if (file.size > MAX_FILE_BYTES) throw new Error('the file is over 750 kB; put it in the drop folder');
  const bytes = new Uint8Array(await file.arrayBuffer());
  return {cap_base64: btoa(Array.from(bytes, byte => String.fromCharCode(byte)).join(''))};
}

function previewLines(it) {
  const time = it.median_s === null ? 'The delivery time is being worked out.'
    : `Half arrive within ${duration(it.median_s)}, and ${Math.round(1000 * it.probability) / 10}% within ${duration(it.likely_s)} on the air.`
      + (it.rough ? ' That is for a longer alert; this one is being worked out.' : '');
  return [
    $('kind').value !== 'text' && element('p', {dir: 'auto'}, it.display),
    element('p', {}, `${it.bytes} of ${it.capacity} bytes. ${time}`),
    it.left_out.length && element('p', {class: 'quiet'}, visible(`Left out: ${it.left_out.join(', ')}.`)),
    ...it.warnings.map(warning => element('p', {class: 'caution'}, visible(warning))),
  ].filter(Boolean);
}

function tellRefusal(error) {
  $('preview').replaceChildren(element('p', {class: 'caution'}, visible(`It cannot go: ${error.message}.`)));
}

// Only the latest answer counts, whichever comes last.
async function preview(number) {
  try {
    const order = await message();
    const parts = order ? await ask('POST', '/api/preview', order) : [];
    if (number !== previews) return;
    $('preview').replaceChildren(...parts.flatMap(previewLines));
    if (parts.some(it => it.rough)) previewAfter(PLANNING_MS);
  } catch (error) {
    if (number === previews) tellRefusal(error);
  }
}

function previewAfter(milliseconds) {
  clearTimeout(previewTimer);
  previewTimer = setTimeout(preview, milliseconds, ++previews);
}

$('compose').oninput = () => {
  for (const label of document.querySelectorAll('[data-kind]')) label.hidden = label.dataset.kind !== $('kind').value;
  previewAfter(TYPING_MS);
};

let isSending = false;
$('compose').onsubmit = async event => {
  event.preventDefault();
  if (isSending) return;
  isSending = true;
  previews++;
  try {
    const order = await message();
    if (!order) throw new Error('there is no message');
    const choices = {to: $('to').value, priority: $('priority').value, lifetime_s: Number($('lifetime').value)};
    await ask('POST', '/api/queue', {...order, ...Object.fromEntries(Object.entries(choices).filter(([, it]) => it))});
    $($('kind').value).value = '';
    $('preview').replaceChildren(element('p', {}, 'Queued.'));
    if (transmitter.stopped) $('preview').append(element('p', {class: 'caution'}, 'It goes when sending is resumed.'));
  } catch (error) {
    tellRefusal(error);
  }
  isSending = false;
};

$('stop').onclick = () => act('POST', '/api/transmitter', {stopped: !transmitter.stopped});
