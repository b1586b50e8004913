
// The connection to the station, which speaks at least every three seconds.

const SILENCE_MS = 10000;
const RECONNECT_MS = 2000;
let socket, timer, hasAlarm = false, stationTime = new Date();

function remindOfWorst() {
  const worst = inbox?.waiting[0]?.priority;
  const hasFault = hasAlarm || !$('offline').hidden;
  remind(worst && worst !== 'routine' ? CALLS[worst] : hasFault && CALLS.fault);
}

function hangUp(next, milliseconds) {
  if (socket) {
    socket.onclose = socket.onmessage = null;
    socket.close();
  }
  clearTimeout(timer);
  timer = setTimeout(next, milliseconds);
}

function lose() {
  $('offline').hidden = false;
  setText($('summary'), 'no contact');
  hangUp(connect, RECONNECT_MS);
  // A WebSocket does not say why it was refused, and this asks for the secret if that was it.
  ask('GET', '/api/queue').catch(() => {});
}

function connect() {
  hangUp(lose, SILENCE_MS);
  socket = new WebSocket(`${location.origin.replace('http', 'ws')}/api/live`, ['meteorgram', ...(secret ? [`secret.${secret}`] : [])]);
  socket.onclose = lose;
  socket.onmessage = event => {
    clearTimeout(timer);
    timer = setTimeout(lose, SILENCE_MS);
    $('offline').hidden = true;
    const {alerts, status} = JSON.parse(event.data);
    if (alerts) takeAlerts(alerts, stationTime);
    if (status) {
      [stationTime, hasAlarm] = [new Date(status.now_utc), status.alarms.length > 0];
      showHealth(status);
      showQueue(status);
      showAlerts(stationTime);
    }
    // A hidden tab's timers are slowed, and its messages are not.
    remindOfWorst();
  };
}

$('login').onsubmit = event => {
  event.preventDefault();
  secret = $('secret').value.trim();
  try { localStorage.setItem('secret', secret); } catch { /* It then lasts as long as the page. */ }
  $('secret').value = '';
  $('login').hidden = $('failure').hidden = true;
  if (!$('sending').hidden) $('send').focus();
  connect();
};

setInterval(remindOfWorst, 500);
connect();
