
// The alarms, and the plot of trails.

const PLOT_HEIGHT = 30;

function bar({from_utc, count}, place, most) {
  const svg = tag => document.createElementNS($('trails').namespaceURI, tag);
  const height = count === null ? PLOT_HEIGHT : PLOT_HEIGHT * count / most;
  const shape = {x: place, y: PLOT_HEIGHT - height, width: count === null ? 1 : 0.8, height, class: count === null ? 'deaf' : ''};
  const node = svg('rect');
  for (const [name, value] of Object.entries(shape)) node.setAttribute(name, value);
  node.appendChild(svg('title')).textContent = `${clock(from_utc)}: ${count ?? 'not listening'}`;
  return node;
}

function showHealth(status) {
  showList($('alarms'), status.alarms, alarm =>
    element('li', {class: 'alarm'}, `Alarm: ${visible(alarm.text)} (since ${clock(alarm.since_utc)})`));
  setText($('summary'), `${status.profile}, ${status.bit_rate} bit/s · ${status.alarms.length ? 'needs attention' : 'no alarm'}`);
  const ago = duration((new Date(status.now_utc) - new Date(status.heard_utc)) / 1000);
  const level = status.level_dbfs === null ? '' : `, at ${Math.round(status.level_dbfs)} dBFS`;
  const watch = status.expect_heartbeat_s ? `Silence is an alarm after ${duration(status.expect_heartbeat_s)}.` : 'No heartbeat is expected.';
  setText($('heard'), `${status.heard_utc ? `Last heard ${ago} ago${level}.` : 'Nothing heard yet.'} ${watch}`);

  const counts = status.trails.map(quarter => quarter.count ?? 0);
  const [most, sum] = [Math.max(...counts), counts.reduce((sum, count) => sum + count)];
  setText($('trails-caption'), `Trails in the last day: ${sum}, and at most ${most} in a quarter of an hour. Grey: not listening.`);
  showList($('trails'), status.trails.map((quarter, place) => [quarter, place, Math.max(most, 1)]), it => bar(...it));
}
