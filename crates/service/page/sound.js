
// The sound. A browser allows it only after a click or a key on the page.

const audio = new AudioContext();
// Each has its notes in hertz, and the milliseconds until it comes again.
const CALLS = {
  urgent: {notes: [960, 720, 960, 720, 960, 720], every: 2500},
  normal: {notes: [660, 880], every: 10000},
  fault: {notes: [330, 330], every: 60000},
  routine: {notes: [660], every: Infinity},
};
const NOTE_S = 0.25;
let lastCall = -Infinity;

function sound(call) {
  if (audio.state !== 'running') return;
  lastCall = performance.now();
  call.notes.forEach((frequency, place) => {
    const tone = new OscillatorNode(audio, {type: 'triangle', frequency});
    tone.connect(new GainNode(audio, {gain: 0.4})).connect(audio.destination);
    tone.start(audio.currentTime + place * NOTE_S);
    tone.stop(audio.currentTime + (place + 0.9) * NOTE_S);
  });
}

function remind(call) {
  if (call && performance.now() - lastCall > call.every) sound(call);
}

function showSound() {
  const isOn = audio.state === 'running';
  setText($('sound'), isOn ? 'Test the sound' : 'Turn the sound on');
  $('sound').classList.toggle('wanted', !isOn);
}

audio.onstatechange = showSound;
for (const gesture of ['click', 'keydown']) addEventListener(gesture, () => audio.resume());
$('sound').onclick = () => audio.resume().then(() => sound(CALLS.routine));
showSound();
