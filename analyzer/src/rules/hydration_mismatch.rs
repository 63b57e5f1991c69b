use foreclick_model::Rule;

use super::{Definition, Explanation, Traits};

pub const RULE: Definition = Definition {
    rule: Rule::HydrationMismatch,
    explanation: Explanation {
        summary: "A framework reports that the server's markup differs from the client's.",
        details: "React, Vue, Svelte and Angular say so in the console or with an error. The finding is placed where \
            the first render read the time, a random number, storage or the window's size, or else at the \
            component that the framework names.",
        wrong: r#"const Ticket = () => React.createElement("b", null, `No. ${Math.floor(Math.random() * 1000)}`);
ReactDOM.hydrateRoot(output, React.createElement(Ticket));"#,
        right: r#"function Ticket() {
  const [number, setNumber] = React.useState("");
  React.useEffect(() => setNumber(Math.floor(Math.random() * 1000)), []);
  return React.createElement("b", null, `No. ${number}`.trim());
}
ReactDOM.hydrateRoot(output, React.createElement(Ticket));"#,
    },
    checks: &[],
    traits: Traits::NONE,
};
