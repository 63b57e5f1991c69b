class Recorder {
  phase = 'empty';
  marks = [];
  loopFrom = -1;
  gain = 5;
  filtered = false;
  message = 'Ready';

  allows(command) {
    switch (command) {
      case 'record': return this.phase === 'empty' || this.phase === 'stopped';
      case 'mark': return this.phase === 'recording' && this.marks.length < 5;
      case 'stop': return this.phase === 'recording' || this.phase === 'playing';
      case 'play': case 'discard': return this.phase === 'stopped';
      case 'loop': return this.phase === 'stopped' && this.marks.length > 0;
      case 'unloop': return this.loopFrom >= 0;
      default: return true;
    }
  }

  record() { this.phase = 'recording'; this.marks = []; this.message = 'Recording'; }
  mark() { this.marks.push({ label: `mark ${this.marks.length + 1}` }); }
  stop() { this.phase = 'stopped'; this.message = 'Stopped'; }
  loop() { this.loopFrom = this.marks.length - 1; }
  unloop() { this.loopFrom = -1; }
  discard() { this.phase = 'empty'; this.marks = []; this.unloop(); this.message = 'Ready'; }
  louder() { this.gain = Math.min(10, this.gain + 1); }
  softer() { this.gain = Math.max(0, this.gain - 1); }
  filter() { this.filtered = !this.filtered; }

  play() {
    const start = this.loopFrom < 0 ? 'the start' : this.marks[this.loopFrom].label;
    this.phase = 'playing';
    this.message = `Playing from ${start}`;
  }
}

function mount(recorder, buttons, display) {
  const refresh = () => {
    for (const button of buttons) button.disabled = !recorder.allows(button.id);
    display.textContent = `${recorder.message}, gain ${recorder.gain}${recorder.filtered ? ', filtered' : ''}`;
  };
  for (const button of buttons) {
    button.addEventListener('click', () => {
      recorder[button.id]();
      refresh();
    });
  }
  refresh();
}

mount(new Recorder(), document.querySelectorAll('#desk button'), document.querySelector('#display'));
