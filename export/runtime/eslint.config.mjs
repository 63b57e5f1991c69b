import globals from "globals";

import shared from "../../eslint.config.mjs";

// These run in Node.js, and hand some of their functions to the page.
export default [...shared, { languageOptions: { globals: globals.browser } }];
