"use client";

import { useState } from "react";

export function Diary({ trays }) {
  const [note, setNote] = useState("");
  const [hint, setHint] = useState("");

  function write(event) {
    const text = event.target.value;
    setNote(text);
    if (text.startsWith("tray:")) {
      const tray = trays.find((tray) => tray.code === text.slice(5));
      setHint(tray.crop);
    }
  }

  return (
    <>
      <label>
        Note <input id="note" value={note} onChange={write} />
      </label>
      <p id="hint">{hint}</p>
    </>
  );
}
