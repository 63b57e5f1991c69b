import { type FormEvent, useState } from "react";
import { call } from "./api";

export function Login({ onDone }: { onDone: () => void }) {
  const [user, setUser] = useState("");
  const [password, setPassword] = useState("");

  async function submit(event: FormEvent) {
    event.preventDefault();
    if (await call("login", { user, password })) onDone();
  }

  return (
    <form onSubmit={submit}>
      <label>
        User <input name="user" value={user} onChange={(event) => setUser(event.target.value)} />
      </label>
      <label>
        Password
        <input type="password" value={password} onChange={(event) => setPassword(event.target.value)} />
      </label>
      <button>Sign in</button>
    </form>
  );
}
