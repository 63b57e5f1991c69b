import { useState } from "react";
import type { Expense, Ledger } from "./api";

const euros = (cents: number) => `€${(cents / 100).toFixed(2)}`;

export default function Expenses({ ledger }: { ledger: Ledger }) {
  const [query, setQuery] = useState("");
  const [shown, setShown] = useState<Expense[]>(ledger.expenses);

  function search() {
    if (query.startsWith("paid-by:")) {
      const payer = ledger.people.find((person) => person.handle === query.slice(8))!;
      const handle = payer.handle;
      setShown(ledger.expenses.filter((expense) => expense.payer === handle));
    } else {
      setShown(ledger.expenses.filter((expense) => expense.what.includes(query)));
    }
  }

  return (
    <section>
      <input id="query" aria-label="Search" value={query} onChange={(event) => setQuery(event.target.value)} />
      <button id="search" onClick={search}>
        Search
      </button>
      <ul>
        {shown.map((expense) => (
          <li key={expense.id}>
            {expense.what}: {euros(expense.cents)}
          </li>
        ))}
      </ul>
    </section>
  );
}
