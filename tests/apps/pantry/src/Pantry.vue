<script setup lang="ts">
import { computed, ref } from "vue";

interface Jar {
  label: string;
  grams: number;
}

const jars = ref<Jar[]>([{ label: "rice", grams: 900 }]);
const entry = ref("");
const total = computed(() => jars.value.reduce((sum, jar) => sum + jar.grams, 0));

function apply() {
  const text = entry.value;
  if (text.startsWith("empty ")) {
    const jar = jars.value.find((candidate) => candidate.label === text.slice(6))!;
    jar.grams = 0;
  } else if (text !== "" && jars.value.length < 4) {
    jars.value.push({ label: text, grams: 500 });
  }
}
</script>

<template>
  <h1>Pantry: {{ total }} g</h1>
  <input id="entry" v-model="entry" aria-label="Entry" />
  <button id="apply" @click="apply">Apply</button>
  <ul>
    <li v-for="(jar, index) in jars" :key="index">{{ jar.label }}: {{ jar.grams }} g</li>
  </ul>
</template>

<style scoped>
li {
  font-family: monospace;
}
</style>
