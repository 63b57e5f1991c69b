import { createApp } from "vue";
import Pantry from "./Pantry.vue";

createApp(Pantry).mount("#root");
