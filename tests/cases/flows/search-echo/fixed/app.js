Vue.createApp({
  data: () => ({ term: '', summary: '' }),
  methods: {
    find() {
      this.summary = `Nothing matches <em>${this.term.replace(/</g, '&lt;')}</em>`;
    }
  }
}).mount('#app');
