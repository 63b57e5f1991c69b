const KITS = [
  { upTo: 100, items: ['water', 'jacket'] },
  { upTo: 130, items: ['water', 'jacket', 'head torch'] },
  { upTo: 160, items: ['water', 'jacket', 'head torch', 'blanket'] },
];

export function briefing(km, minutes) {
  const kit = KITS.find(({ upTo }) => km <= upTo);
  const stations = Math.floor(km / 15);
  return `About ${Math.ceil(minutes / 60)} hours and ${stations} aid stations. Carry ${kit.items.join(', ')}.`;
}
