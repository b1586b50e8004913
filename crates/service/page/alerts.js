
// The received alerts.

let inbox = null;

function marks(alert, now) {
  const cap = alert.cap;
  return [
    alert.priority === 'urgent' && 'URGENT',
    cap && cap.status !== 'Actual' && cap.status.toUpperCase(),
    cap && cap.msg_type !== 'Alert' && cap.msg_type.toUpperCase(),
    cap?.expires && new Date(cap.expires) <= now && 'EXPIRED',
    alert.replaced_by && 'REPLACED',
    cap?.in_area === true && 'IN THE AREA',
    cap?.in_area === false && 'OUTSIDE THE AREA',
    !alert.saved && 'NOT ON THE DISK',
    !['none', 'done', 'pending'].includes(alert.hook) && 'COMMAND FAILED',
  ].filter(Boolean);
}

function title({cap, text, display}) {
  return visible(cap ? cap.headline ?? cap.event ?? `${cap.msg_type} of an earlier alert` : text ?? display);
}

function capLines(cap) {
  const facts = [
    cap.headline && cap.event,
    cap.response_type?.join(', '),
    cap.severity && `${cap.severity} severity, ${cap.urgency} urgency, ${cap.certainty} certainty`.toLowerCase(),
    cap.area_desc,
    cap.onset && `from ${clock(cap.onset)}`,
    cap.expires && `until ${clock(cap.expires)}`,
  ];
  return [cap.instruction, facts.filter(Boolean).join(' · ')].filter(Boolean).map(visible);
}

function alertItem({alert, marks, waits}) {
  const source = [
    clock(alert.received_utc),
    `to ${alert.address ?? alert.flag}`,
    alert.protected ? `pad ${alert.pad}` : 'no pad',
    alert.level_dbfs != null && `${Math.round(alert.level_dbfs)} dBFS`,
  ];
  return element('li', {class: `alert ${alert.priority}`, 'data-id': alert.id},
    ...marks.map(mark => element('span', {class: 'mark'}, mark)),
    element('h3', {dir: 'auto', lang: alert.cap?.language ?? ''}, title(alert)),
    ...(alert.cap ? capLines(alert.cap) : []).map(line => element('p', {dir: 'auto'}, line)),
    element('div', {class: 'row'},
      element('span', {class: 'quiet'}, source.filter(Boolean).join(' · ')),
      waits && button('Acknowledge', title(alert), () => act('POST', '/api/acknowledge', {id: alert.id}))));
}

// `now` is by the station's clock.
function showAlerts(now) {
  if (!inbox) return;
  const item = waits => alert => ({alert, marks: marks(alert, now), waits});
  const earlier = inbox.latest.filter(alert => alert.acknowledged || alert.replaced_by).reverse();
  showList($('waiting'), inbox.waiting.map(item(true)), alertItem, $('new-title'));
  showList($('earlier'), earlier.map(item(false)), alertItem);
  $('no-alerts').hidden = inbox.waiting.length > 0;
  $('no-earlier').hidden = earlier.length > 0;
  $('more').hidden = !inbox.more;
  $('acknowledge-all').hidden = inbox.waiting.length < 2;
  document.title = inbox.waiting.length ? `(${inbox.waiting.length}) ${title(inbox.waiting[0])}` : 'meteorgram';
}

function takeAlerts(fresh, now) {
  const arrived = fresh.waiting.find(alert => alert.id > (inbox?.last_id ?? 0));
  inbox = fresh;
  showAlerts(now);
  if (arrived) {
    setText($('announcer'), [...marks(arrived, now), title(arrived)].join('. '));
    sound(CALLS[arrived.priority]);
  }
}

$('acknowledge-all').onclick = async () => {
  if (await act('POST', '/api/acknowledge', {through: inbox.last_id})) $('new-title').focus();
};
