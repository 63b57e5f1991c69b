const html = htm.bind(preact.h);
const { useState } = preactHooks;
const ISLANDS = ['Arran', 'Islay', 'Jura', 'Mull', 'Skye'];

function useHistory(first) {
  const [{ now, past }, set] = useState({ now: first, past: [] });
  return {
    now,
    canUndo: past.length > 0,
    commit: (next) => set({ now: next, past: [now, ...past] }),
    undo: () => past.length > 0 && set({ now: past[0], past: past.slice(1) }),
  };
}

function Trip() {
  const { now: stops, canUndo, commit, undo } = useHistory([{ island: 'Arran', nights: 2 }]);
  const [editing, setEditing] = useState(null);
  const [tools, setTools] = useState(false);
  const [car, setCar] = useState(false);

  const add = () => stops.length < ISLANDS.length && commit([...stops, { island: ISLANDS[stops.length], nights: 1 }]);
  const stayLonger = () => {
    const nights = stops[editing].nights + 1;
    commit(stops.map((stop, index) => (index === editing ? { ...stop, nights } : stop)));
    setEditing(null);
  };

  return html`
    <h1>Island trip</h1>
    <button id="add" onClick=${add}>Add an island</button>
    <button id="car" onClick=${() => setCar(!car)}>${car ? 'With a car' : 'On foot'}</button>
    <button id="tools" onClick=${() => setTools(!tools)}>Tools</button>
    ${tools && html`<button id="undo" disabled=${!canUndo} onClick=${undo}>Undo</button>`}
    <ol>
      ${stops.map((stop, index) => html`
        <li key=${stop.island}>
          ${stop.island}, ${stop.nights} nights
          <button id=${`edit-${index}`} onClick=${() => setEditing(index)}>Edit</button>
        </li>`)}
    </ol>
    ${editing !== null && html`
      <p>
        <button id="longer" onClick=${stayLonger}>One more night</button>
        <button id="done" onClick=${() => setEditing(null)}>Leave as it is</button>
      </p>`}
    <p>Fares: ${stops.length * (car ? 45 : 12)}</p>`;
}

preact.render(html`<${Trip} />`, document.getElementById('trip'));
