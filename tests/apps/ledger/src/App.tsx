import { Suspense, lazy, useEffect, useState } from "react";
import { type Ledger, call } from "./api";
import { Login } from "./Login";

const Expenses = lazy(() => import("./Expenses"));

export function App() {
  const [ledger, setLedger] = useState<Ledger | null | "loading">("loading");
  const refresh = () => call<Ledger>("ledger").then(setLedger);
  useEffect(() => void refresh(), []);

  if (ledger === "loading") return <p>Loading</p>;
  if (ledger === null) return <Login onDone={refresh} />;
  return (
    <main>
      <h1>Cabin weekend</h1>
      <button onClick={() => call("logout", {}).then(refresh)}>Log out</button>
      <Suspense fallback={<p>Loading</p>}>
        <Expenses ledger={ledger} />
      </Suspense>
    </main>
  );
}
