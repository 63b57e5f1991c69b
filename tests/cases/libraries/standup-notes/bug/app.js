Vue.createApp({
  template: `
    <h1>Stand-up notes</h1>
    <input id="draft" v-model.trim="draft" aria-label="Note">
    <button id="keep" :disabled="!draft" @click="keep">Keep</button>
    <button id="blocker" @click="notes.push('Blocked, needs help')">Blocker</button>
    <button id="drop" @click="notes.pop()">Drop last</button>
    <button id="speaker" @click="turn++">Next speaker</button>
    <button id="wrap-up" :disabled="notes.length === 0" @click="wrapUp">Wrap up</button>
    <p>Speaking: {{ speaker }}</p>
    <ul><li v-for="(note, index) in notes" :key="index">{{ note }}</li></ul>
    <p id="minutes">{{ minutes }}</p>`,

  data: () => ({
    team: [{ handle: 'ines', name: 'Ines Duarte' }, { handle: 'kofi', name: 'Kofi Mensah' }],
    draft: '',
    notes: [],
    turn: 0,
    minutes: '',
  }),

  computed: {
    speaker() {
      return this.team[this.turn % this.team.length].name;
    },
  },

  methods: {
    keep() {
      this.notes.push(this.draft);
      this.draft = '';
    },
    expand(note) {
      if (!note.startsWith('/assign ')) return note;
      const handle = note.slice('/assign '.length);
      const member = this.team.find((person) => person.handle === handle);
      return `Action for ${member.name}`;
    },
    wrapUp() {
      this.minutes = this.notes.map(this.expand).join('; ');
      this.notes = [];
    },
  },
}).mount('#app');
