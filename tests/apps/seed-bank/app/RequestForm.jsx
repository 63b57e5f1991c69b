"use client";

import { useRouter } from "next/navigation";
import { useState } from "react";

// No visitor is a keeper, so only this file's text tells that /vault exists.
export function RequestForm({ isKeeper }) {
  const router = useRouter();
  const [wanted, setWanted] = useState("");

  function send(event) {
    event.preventDefault();
    setWanted(new FormData(event.currentTarget).get("variety"));
    if (isKeeper) router.push("/vault");
  }

  return (
    <form onSubmit={send}>
      <label>
        Variety <input id="variety" name="variety" required />
      </label>
      <button id="request">Request</button>
      <p role="status">{wanted && "We will look for it."}</p>
    </form>
  );
}
