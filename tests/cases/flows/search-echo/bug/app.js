Vue.createApp({
  data: () => ({ term: '', summary: '' }),
  methods: {
    find() {
      this.summary = `Nothing matches <em>${this.term}</em>`;
    }
  }
}).mount('#app');
